package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.concurrent.Allowance;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.commons.io.output.ProxyOutputStream;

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
   * @param name of the file; never user input
   * @param notes how many notes it has, since CSV and text have no room for them
   */
  static void send(Context request, String name, int notes, Content content) throws IOException {
    DocumentFormat format = formatOf(request);
    // A refusal must come before the status has gone out.
    Allowance.beginTransfer();
    Allowance.reserve(mostHeldBytes(format));
    request
        .contentType(format.mediaType)
        .header("Cache-Control", "no-store")
        .header("Spotwatch-Notes", Integer.toString(notes));
    if (format == DocumentFormat.CSV || (format.isForSending() && format != DocumentFormat.HTML)) {
      request.header(
          "Content-Disposition", "attachment; filename=\"" + name + "." + format.extension + "\"");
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
