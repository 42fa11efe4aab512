package io.spotwatch.audio.relay;

import java.io.IOException;
import java.io.InputStream;

/** The body of a response whose Transfer-Encoding is chunked. */
final class ChunkedBody extends InputStream {
  private final InputStream in;
  private long leftInChunk;
  private boolean ended;

  ChunkedBody(InputStream in) {
    this.in = in;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    while (leftInChunk == 0 && !ended) {
      // The empty line is the end of the chunk before.
      String size = HttpHead.readLine(in).replaceFirst(";.*", "").strip();
      if (!size.isEmpty()) {
        if (!size.matches("\\p{XDigit}{1,15}")) {
          throw new IOException("the server's chunks are malformed");
        }
        leftInChunk = Long.parseLong(size, 16);
        ended = leftInChunk == 0;
      }
    }
    int count = ended ? -1 : in.read(into, from, (int) Math.min(length, leftInChunk));
    leftInChunk -= Math.max(0, count);
    return count;
  }
}
