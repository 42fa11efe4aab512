package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.concurrent.Allowance;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.io.output.ProxyOutputStream;
import org.jspecify.annotations.Nullable;

/** An answer that goes to a client as it is made. Each write is a checkpoint of its work. */
final class Download extends ProxyOutputStream {
  /** Writes a document. */
  @FunctionalInterface
  interface Content {
    void write(OutputStream out, DocumentFormat format) throws IOException;
  }

  Download(Context request) throws IOException {
    super(uncompressed(request));
  }

  private static OutputStream uncompressed(Context request) throws IOException {
    request.disableCompression();
    return request.res().getOutputStream();
  }

  static DocumentFormat formatOf(Context request) {
    return Parameter.FORMAT.in(request, DocumentFormat.JSON);
  }

  /**
   * Sends a document in the format that the request asks for.
   *
   * @param nameParts of the file, of which only letters and digits are used
   * @param notes how many notes it has, since CSV and text have no room for them
   */
  static void send(Context request, List<@Nullable String> nameParts, int notes, Content content)
      throws IOException {
    DocumentFormat format = formatOf(request);
    // A refusal must come before the status has gone out.
    Allowance.beginTransfer();
    Allowance.reserve(mostHeldBytes(format));
    request
        .contentType(format.mediaType)
        .header("Cache-Control", "no-store")
        .header("Spotwatch-Notes", Integer.toString(notes));
    if (format == DocumentFormat.CSV || (format.isForSending() && format != DocumentFormat.HTML)) {
      String name =
          nameParts.stream()
                  .filter(Objects::nonNull)
                  .map(
                      part ->
                          part.replaceAll("[^\\p{L}\\p{N}]+", "-")
                              .replaceAll("^-|-$", "")
                              .replaceFirst("(?<=^.{60}).*", ""))
                  .filter(part -> !part.isEmpty())
                  .collect(Collectors.joining("_"))
              + "."
              + format.extension;
      request.header(
          "Content-Disposition",
          "attachment; filename=\"%s\"; filename*=UTF-8''%s"
              .formatted(name.replaceAll("\\P{ASCII}", "_"), URLEncoder.encode(name, UTF_8)));
    }
    Download download = new Download(request);
    content.write(download, format);
    download.close();
  }

  private static long mostHeldBytes(DocumentFormat format) {
    return switch (format) {
      case CSV, JSON -> 2 << 20;
      case TABLE, HTML, XLSX -> 16 << 20;
      case PDF, ZIP -> 40 << 20;
    };
  }

  @Override
  protected void beforeWrite(int length) {
    Allowance.checkpoint();
  }

  @Override
  public void flush() throws IOException {
    Allowance.checkpoint();
    super.flush();
  }
}
