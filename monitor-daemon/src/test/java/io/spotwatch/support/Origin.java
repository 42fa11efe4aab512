package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** An HTTP server on loopback that answers as a test says. */
public final class Origin implements AutoCloseable {
  /** One request. */
  public record Request(HttpExchange exchange) {
    public String path() {
      return exchange.getRequestURI().getPath();
    }

    public String name() {
      return path().substring(path().lastIndexOf('/') + 1);
    }

    public String query() {
      return String.valueOf(exchange.getRequestURI().getQuery());
    }

    public String header(String name) {
      return String.valueOf(exchange.getRequestHeaders().getFirst(name));
    }
  }

  /** One response. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Answer(int status, byte[] body, Map<String, String> headers) {
    /** Not found, if there is no body. */
    public static Answer of(byte[] body) {
      return body == null ? status(404) : new Answer(200, body, Map.of());
    }

    public static Answer of(String text) {
      return of(text.getBytes(UTF_8));
    }

    public static Answer status(int status) {
      return new Answer(status, new byte[0], Map.of());
    }

    public static Answer redirect(String location) {
      return new Answer(302, new byte[0], Map.of("Location", location));
    }
  }

  /** What it answers. */
  @FunctionalInterface
  public interface Handler {
    Answer to(Request request) throws IOException;
  }

  /** The names that were asked for, in order. */
  public final List<String> requested = new CopyOnWriteArrayList<>();

  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();

  public Origin(Handler handler) throws IOException {
    this(
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256),
        handler);
  }

  /** Starts a server that is bound. */
  public Origin(HttpServer server, Handler handler) {
    this.server = server;
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            Request request = new Request(exchange);
            note(request);
            Answer answer = handler.to(request);
            answer.headers.forEach(exchange.getResponseHeaders()::add);
            exchange.sendResponseHeaders(
                answer.status, answer.body.length == 0 ? -1 : answer.body.length);
            exchange.getResponseBody().write(answer.body);
          }
        });
    server.start();
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String url(String path) {
    return "http://127.0.0.1:" + port() + path;
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void note(Request request) {
    if (requested.size() < 2000) {
      requested.add(request.name());
    }
  }
}
