package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.spotwatch.base.concurrent.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/** A loopback radio server that sends a programme in real time, and misbehaves on request. */
public final class Broadcaster implements AutoCloseable {
  /** What it does with one connection. */
  @FunctionalInterface
  public interface Script {
    void serve(Listener listener) throws IOException;
  }

  /** One connection. The programme runs on whether or not anybody is listening. */
  public final class Listener {
    private final OutputStream out;

    private Listener(OutputStream out) {
      this.out = out;
    }

    public void refuse() throws IOException {
      out.write("HTTP/1.0 503 Service Unavailable\r\n\r\n".getBytes(US_ASCII));
    }

    /** Sends the programme from {@code burstSeconds} ago until a moment of it. */
    public void play(double burstSeconds, double untilSeconds) throws IOException {
      onAir.compareAndSet(null, Instant.now());
      out.write(("HTTP/1.0 200 OK\r\nContent-Type: " + mediaType + "\r\n\r\n").getBytes(US_ASCII));
      int block = content.length / (int) (10 * seconds);
      for (int tenth = (int) (10 * Math.max(0, secondsOnAir() - burstSeconds));
          tenth < 10 * Math.min(seconds, untilSeconds);
          tenth++) {
        while (secondsOnAir() < (tenth + 1) / 10.0) {
          LockSupport.parkNanos(5_000_000);
        }
        out.write(content, tenth * block, block);
        out.flush();
      }
    }

    /** Sends the programme from a moment of it on, however late the listener has come. */
    public void playFrom(double fromSeconds) throws IOException {
      play(Math.max(0, secondsOnAir() - fromSeconds), seconds);
    }

    /** Keeps the socket open and sends nothing more. */
    public void stall() {
      while (!server.isClosed()) {
        LockSupport.parkNanos(50_000_000);
      }
    }
  }

  private final ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
  private final AtomicReference<Instant> onAir = new AtomicReference<>();
  private final byte[] content;
  private final String mediaType;
  private final double seconds;

  /**
   * Serves constant-rate {@code content}. Connections take the scripts in turn, and then the last.
   */
  public Broadcaster(byte[] content, String mediaType, double seconds, Script... scripts)
      throws IOException {
    this.content = content;
    this.mediaType = mediaType;
    this.seconds = seconds;
    Threads.daemon("station", () -> accept(scripts)).start();
  }

  public String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  public double secondsAfterStart(Instant time) {
    return Duration.between(onAir.get(), time).toMillis() / 1000.0;
  }

  @Override
  public void close() throws IOException {
    server.close();
  }

  private double secondsOnAir() {
    return secondsAfterStart(Instant.now());
  }

  private void accept(Script... scripts) {
    try {
      for (int turn = 0; ; turn++) {
        Socket socket = server.accept();
        Script script = scripts[Math.min(turn, scripts.length - 1)];
        Threads.daemon("listener", () -> serve(socket, script)).start();
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket socket, Script script) {
    try (socket) {
      new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII))
          .lines()
          .takeWhile(line -> !line.isEmpty())
          .forEach(line -> {});
      script.serve(new Listener(socket.getOutputStream()));
    } catch (IOException | UncheckedIOException hungUp) {
      // The daemon has killed its decoder.
    }
  }
}
