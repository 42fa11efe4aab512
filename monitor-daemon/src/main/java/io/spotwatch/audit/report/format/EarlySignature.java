package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;

/**
 * Sends the bytes that a format begins with at once, so that neither a browser nor a proxy gives up
 * on a file that is slow to make. When its writer comes to them, they are not sent again. Closing
 * it leaves the stream open.
 */
final class EarlySignature extends OutputStream {
  private final OutputStream out;
  private final byte[] signature;
  private int matched;

  EarlySignature(OutputStream out, String signature) throws IOException {
    this.out = out;
    this.signature = signature.getBytes(US_ASCII);
    out.write(this.signature);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int sent = 0;
    for (; sent < length && matched < signature.length; sent++) {
      if (bytes[offset + sent] != signature[matched++]) {
        throw new IllegalStateException("the file does not begin with its format's signature");
      }
    }
    out.write(bytes, offset + sent, length - sent);
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }
}
