package io.spotwatch.base.io;

import java.io.IOException;
import java.io.InputStream;

/** A stream that is written in terms of blocks of bytes. */
public abstract class BlockStream extends InputStream {
  @Override
  public abstract int read(byte[] into, int at, int length) throws IOException;

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }
}
