package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.report.format.Document;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.util.BufferUtil;

/**
 * A report on its way to a client. Flushing it fails once the client has hung up, even with nothing
 * to send.
 */
final class Download extends OutputStream {
  /** Writes a document. */
  @FunctionalInterface
  interface Content {
    void write(OutputStream out, Document.Format format) throws IOException;
  }

  private final OutputStream body;
  private final EndPoint connection;
  private boolean tookNextRequest;

  private Download(Context request) throws IOException {
    body = request.res().getOutputStream();
    connection =
        ServletContextRequest.getServletContextRequest(request.req())
            .getConnectionMetaData()
            .getConnection()
            .getEndPoint();
  }

  /**
   * Sends a document in the format that the request asks for.
   *
   * @param name of the file; never user input
   * @param notes how many notes it has, since CSV and text have no room for them
   */
  static void send(Context request, String name, int notes, Content content) throws IOException {
    Document.Format format =
        Objects.requireNonNullElse(
            Http.query(request, "format", Http.oneOf(Document.Format.class)), Document.Format.JSON);
    request
        .contentType(format.mediaType)
        .header("Cache-Control", "no-store")
        .header("Spotwatch-Notes", Integer.toString(notes));
    if (format == Document.Format.CSV || format == Document.Format.XLSX || format.isForSending()) {
      request.header(
          "Content-Disposition", "attachment; filename=\"" + name + "." + format.extension + "\"");
    }
    request.disableCompression();
    Download download = new Download(request);
    boolean isWhole = false;
    try {
      content.write(download, format);
      download.body.close();
      isWhole = true;
    } finally {
      // The status has gone out already, so only a broken connection can tell that the report is
      // not whole.
      if (!isWhole || download.tookNextRequest) {
        download.connection.close();
      }
    }
  }

  @Override
  public void write(int value) throws IOException {
    body.write(value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    body.write(bytes, offset, length);
  }

  @Override
  public void flush() throws IOException {
    body.flush();
    int read = connection.fill(BufferUtil.allocate(1));
    // A client that pipelines sends its request again when the connection closes.
    tookNextRequest |= read > 0;
    if (read < 0) {
      throw new EofException("the client has hung up");
    }
  }
}
