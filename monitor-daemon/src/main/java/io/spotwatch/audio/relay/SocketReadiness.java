package io.spotwatch.audio.relay;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;

/**
 * Whether a server has sent more of a body.
 *
 * @param raw the same as {@code server}, or the socket under its TLS
 * @param sent reads from {@code server}
 */
record SocketReadiness(Socket server, Socket raw, BufferedInputStream sent)
    implements BodyCopier.Readiness {
  /** What is left of a chunk's framing would not be more of the body. */
  private static final int FRAMING_BYTES = 2;

  @Override
  public boolean hasMore() throws IOException {
    return sent.available() > FRAMING_BYTES
        || (!server.equals(raw) && raw.getInputStream().available() > 0);
  }

  @Override
  public boolean awaitMore(Duration patience) throws IOException {
    int usualMillis = server.getSoTimeout();
    server.setSoTimeout((int) Math.max(1, patience.toMillis()));
    sent.mark(FRAMING_BYTES + 1);
    try {
      return sent.readNBytes(FRAMING_BYTES + 1).length > FRAMING_BYTES;
    } catch (SocketTimeoutException silent) {
      return false;
    } finally {
      sent.reset();
      server.setSoTimeout(usualMillis);
    }
  }
}
