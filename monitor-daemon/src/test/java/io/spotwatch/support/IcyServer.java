package io.spotwatch.support;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.function.Consumer;
import okhttp3.Interceptor;
import okhttp3.Protocol;
import okhttp3.Response;
import okhttp3.ResponseBody;
import okio.Buffer;
import okio.Okio;
import okio.Source;
import okio.Timeout;

/**
 * A radio server inside a {@link Listener}'s HTTP client. Over a socket, the simulated clock could
 * not know when the client has come to wait for it.
 */
public final class IcyServer implements Interceptor {
  /** No request for it leaves the process. */
  public static final String URL = "http://127.0.0.1:1/live";

  private static final int PACKET_BYTES = Air.MP3_BYTES_PER_SECOND / 8;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Packet(double dueSeconds, byte[] bytes) {}

  /** What one connection is sent, in order. It is hung up on after the last. */
  public static final class Session {
    private final Queue<Packet> packets = new ArrayDeque<>();
    private final int turn;
    private double at;

    private Session(int turn, double at) {
      this.turn = turn;
      this.at = at;
    }

    /** How many connections came before it. */
    public int turn() {
      return turn;
    }

    /** An MP3 at so many times its own pace; 0 for all at once. */
    public Session send(byte[] mp3, double speed) {
      return sendIn(mp3, speed == 0 ? 0 : mp3.length / speed / Air.MP3_BYTES_PER_SECOND);
    }

    public Session sendIn(byte[] bytes, double seconds) {
      for (int from = 0; from < bytes.length; from += PACKET_BYTES) {
        int to = Math.min(bytes.length, from + PACKET_BYTES);
        at += seconds * (to - from) / bytes.length;
        packets.add(new Packet(at, Arrays.copyOfRange(bytes, from, to)));
      }
      return this;
    }

    /** A broadcast that began at 0, as a burst of its past and then as it airs, for a while. */
    public Session live(byte[] mp3, double burstSeconds, double lastsSeconds) {
      int now = byteAt(at, mp3);
      send(Arrays.copyOfRange(mp3, byteAt(at - burstSeconds, mp3), now), 0);
      return send(Arrays.copyOfRange(mp3, now, byteAt(at + lastsSeconds, mp3)), 1);
    }

    public Session pause(double seconds) {
      at += seconds;
      return this;
    }

    /** Keeps the connection open, and sends nothing more. */
    public Session stall() {
      packets.add(new Packet(Double.MAX_VALUE, new byte[0]));
      return this;
    }

    private static int byteAt(double seconds, byte[] mp3) {
      return (int)
          Math.max(0, Math.min(mp3.length, Math.round(seconds * Air.MP3_BYTES_PER_SECOND)));
    }
  }

  private final Listener listener;
  private final Consumer<Session> script;
  private int turns;

  public IcyServer(Listener listener, Consumer<Session> script) {
    this.listener = listener;
    this.script = script;
  }

  @Override
  public Response intercept(Chain chain) {
    Session session = new Session(turns++, listener.seconds());
    script.accept(session);
    Source body =
        new Source() {
          @Override
          public long read(Buffer sink, long most) throws IOException {
            Packet packet = session.packets.poll();
            if (packet == null) {
              return -1;
            }
            double givesUpAt = listener.seconds() + chain.readTimeoutMillis() / 1000.0;
            listener.waitUntil(Math.min(packet.dueSeconds, givesUpAt));
            if (packet.dueSeconds > givesUpAt) {
              throw new SocketTimeoutException("timeout");
            }
            sink.write(packet.bytes);
            return packet.bytes.length;
          }

          @Override
          public Timeout timeout() {
            return Timeout.NONE;
          }

          @Override
          public void close() {}
        };
    return new Response.Builder()
        .request(chain.request())
        .protocol(Protocol.HTTP_1_0)
        .code(session.packets.isEmpty() ? 503 : 200)
        .message("")
        .body(ResponseBody.create(Okio.buffer(body), null, -1))
        .build();
  }
}
