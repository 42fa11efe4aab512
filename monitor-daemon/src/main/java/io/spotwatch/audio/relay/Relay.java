package io.spotwatch.audio.relay;

import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A proxy on loopback for one decoder. ffmpeg verifies certificates on its first connection at
 * most, and some builds never look at the host name. So it is allowed no TLS at all, and each of
 * its requests, for a redirect, a playlist, a segment or a key, is made here.
 */
public final class Relay implements AutoCloseable {
  /** Other users of the host can reach the port, but do not get to use it. */
  private static final String KEY_HEADER = "X-Relay-Key";

  private final String url;
  private final Dialer dialer;
  private final Duration patience;
  private final Runnable onDistrust;
  private final String key = UUID.randomUUID().toString();
  private final Acceptor listener;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private volatile @Nullable String distrust;
  private volatile @Nullable String trouble;

  /**
   * The stream may seem silent for {@code patience}. {@code onDistrust} is run when a server could
   * not be verified.
   */
  public Relay(String url, Dialer dialer, Duration patience, Runnable onDistrust)
      throws IOException {
    this.url = url;
    this.dialer = dialer;
    this.patience = patience;
    this.onDistrust = onDistrust;
    listener = new Acceptor(this::serve);
  }

  public static boolean serves(String url) {
    return url.startsWith("http:") || url.startsWith("https:") || url.startsWith("rtmps:");
  }

  /** The address to give the decoder. */
  public String decoderUrl() {
    return isTunnel()
        ? url.replaceFirst("^rtmps://([^/]*@)?[^/]+", "rtmp://$1" + localAuthority())
        : Endpoint.disguise(url, false);
  }

  /** The options that send the decoder here. */
  public Map<String, String> decoderOptions() {
    return isTunnel()
        ? Map.of("rtmp_tcurl", url.replaceFirst("//[^/]*@", "//").replaceFirst("/[^/]*$", ""))
        : Map.of(
            "http_proxy",
            "http://" + localAuthority(),
            "headers",
            KEY_HEADER + ": " + key + "\r\n");
  }

  /** Why the decoder failed: what went wrong with its latest request, or else its own words. */
  public String explain(String decodersWords) {
    return Objects.requireNonNullElse(
        distrust, Objects.requireNonNullElse(trouble, Endpoint.reveal(decodersWords)));
  }

  @Override
  public void close() {
    listener.close();
    sockets.forEach(Relay::closeQuietly);
  }

  private boolean isTunnel() {
    return url.startsWith("rtmps:");
  }

  private String localAuthority() {
    return "127.0.0.1:" + listener.port();
  }

  private void serve(Socket decoder) {
    Socket server = new Socket();
    sockets.addAll(List.of(decoder, server));
    try {
      if (isTunnel()) {
        tunnel(decoder, server);
      } else if (!listener.isClosed()) {
        forward(decoder, server);
      }
    } catch (IOException hungUp) {
      // One end has gone, and the other finds that out now.
    } finally {
      for (Socket socket : List.of(decoder, server)) {
        closeQuietly(socket);
        sockets.remove(socket);
      }
    }
  }

  private void forward(Socket decoder, Socket unconnected) throws IOException {
    HttpHead request = HttpHead.read(new BufferedInputStream(decoder.getInputStream(), 1024));
    if (!request.get(KEY_HEADER).equals(key)) {
      return;
    }
    Endpoint endpoint = Endpoint.of(request.word(1));
    request.remove(KEY_HEADER);
    request.set("Connection", "close");
    dialer.address(request, endpoint);
    Socket server = connect(unconnected, endpoint);
    BufferedInputStream sent = new BufferedInputStream(server.getInputStream(), 1024);
    HttpHead response;
    try {
      request.writeTo(server.getOutputStream());
      response = HttpHead.read(sent);
    } catch (IOException failure) {
      trouble = InputException.explain(failure);
      throw failure;
    }
    trouble =
        response.word(1).startsWith("2") && response.get("Content-Type").startsWith("text/html")
            ? "the address is that of a web page; use the stream's own, which the page may link to"
            : response.word(1).matches("[23]\\d\\d")
                ? null
                : "Server returned " + response.firstLine().replaceFirst("^(HTTP\\S*|ICY) ", "");
    Response.pass(
        response,
        sent,
        new BodyCopier(new SocketReadiness(server, unconnected, sent), patience),
        endpoint.isSecure(),
        decoder.getOutputStream());
  }

  private void tunnel(Socket decoder, Socket unconnected) throws IOException {
    Socket server = connect(unconnected, Endpoint.of(url));
    Threads.daemon(
            "relay",
            () -> {
              try (unconnected) {
                decoder.getInputStream().transferTo(server.getOutputStream());
              } catch (IOException hungUp) {
                // The other direction ends too, since its socket is closed.
              }
            })
        .start();
    server.getInputStream().transferTo(decoder.getOutputStream());
  }

  private Socket connect(Socket socket, Endpoint endpoint) throws IOException {
    try {
      return dialer.connect(socket, endpoint);
    } catch (IOException failure) {
      trouble = InputException.explain(failure);
      if (failure.getCause() instanceof CertificateException) {
        distrust =
            "the certificate of "
                + endpoint.authority()
                + " is not trusted ("
                + rootCause(failure).getMessage()
                + "); if its authority is your own, name it in SSL_CERT_FILE";
        onDistrust.run();
      }
      throw failure;
    }
  }

  private static Throwable rootCause(Throwable failure) {
    return failure.getCause() == null ? failure : rootCause(failure.getCause());
  }

  private static void closeQuietly(Socket socket) {
    try {
      socket.close();
    } catch (IOException ignored) {
      // There is nothing left to send.
    }
  }
}
