package io.spotwatch.base.net;

import io.spotwatch.base.concurrent.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * A port on loopback that leads to an RTMPS server. Some builds of ffmpeg never check a
 * certificate's name, so ffmpeg speaks plain RTMP to this, and the TLS is done here.
 */
public final class RtmpsTunnel implements AutoCloseable {
  private final String url;
  private final HttpUrl server;
  private final Http http;
  private final Duration patience;
  private final ServerSocket listener;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private volatile @Nullable IOException failure;

  public RtmpsTunnel(String url, Http http, Duration patience) throws IOException {
    this.url = url;
    this.http = http;
    this.patience = patience;
    HttpUrl parsed = HttpUrl.parse(url.replaceFirst("^rtmps", "https"));
    if (parsed == null) {
      throw new IOException("this is not an address");
    }
    server = parsed;
    listener = new ServerSocket(0, 4, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    Threads.daemon("rtmps", this::serveAll).start();
  }

  /** The address to give ffmpeg. */
  public String localUrl() {
    return url.replaceFirst(
        "^rtmps://([^/]*@)?[^/]+", "rtmp://$1127.0.0.1:" + listener.getLocalPort());
  }

  /** With these, ffmpeg still tells the server its real address. */
  public Map<String, String> options() {
    return Map.of("rtmp_tcurl", url.replaceFirst("//[^/]*@", "//").replaceFirst("/[^/]*$", ""));
  }

  /** To ffmpeg, a server that cannot be reached or trusted seems only to hang up. */
  public void requireNoFailure() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void close() {
    closeQuietly(listener);
    sockets.forEach(RtmpsTunnel::closeQuietly);
  }

  /** An installed ffmpeg may connect twice, one after the other. */
  private void serveAll() {
    while (!listener.isClosed()) {
      try (Socket ffmpeg = listener.accept();
          Socket plain = new Socket()) {
        sockets.addAll(Set.of(ffmpeg, plain));
        Socket secure = connect(plain);
        Threads.daemon("rtmps", () -> copy(ffmpeg, secure, plain)).start();
        copy(secure, ffmpeg, plain);
      } catch (IOException closed) {
        // The failure has been noted, or the tunnel is closed.
      }
      sockets.clear();
    }
  }

  private Socket connect(Socket plain) throws IOException {
    try {
      plain.connect(new InetSocketAddress(server.host(), server.port()), (int) patience.toMillis());
      SSLSocket secure =
          (SSLSocket) http.secureSockets().createSocket(plain, server.host(), server.port(), true);
      SSLParameters parameters = secure.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      secure.setSSLParameters(parameters);
      secure.startHandshake();
      return secure;
    } catch (IOException refused) {
      failure = HttpSession.explained(refused, server.host() + ":" + server.port(), patience);
      throw refused;
    }
  }

  private static void copy(Socket from, Socket to, Socket connection) {
    try (connection) {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException hungUp) {
      // The other direction ends too, since the connection is closed.
    }
  }

  private static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException ignored) {
      // There is nothing left to send.
    }
  }
}
