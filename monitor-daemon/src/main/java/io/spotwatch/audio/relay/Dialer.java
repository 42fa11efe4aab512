package io.spotwatch.audio.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Connects to servers: verified where they are secure, and through a proxy if one is set. */
public final class Dialer {
  private static final int CONNECT_MILLIS = 15_000;

  private final TrustedAuthorities authorities;
  private final String proxyUrl;
  private final List<String> unproxied;

  /** Takes the proxy from http_proxy and no_proxy in the {@code environment}, as ffmpeg does. */
  public Dialer(TrustedAuthorities authorities, Map<String, String> environment) {
    this.authorities = authorities;
    proxyUrl = environment.getOrDefault("http_proxy", "");
    unproxied =
        Pattern.compile("[,\\s]+")
            .splitAsStream(environment.getOrDefault("no_proxy", "").toLowerCase(Locale.ROOT))
            .filter(name -> !name.isEmpty())
            .toList();
  }

  public static Dialer ofThisSystem() {
    return new Dialer(TrustedAuthorities.ofThisSystem(), System.getenv());
  }

  /** Connects {@code socket}, which another thread may close, and returns the one to talk on. */
  Socket connect(Socket socket, Endpoint server) throws IOException {
    Endpoint first = isProxied(server) ? Endpoint.of(proxyUrl) : server;
    try {
      socket.connect(new InetSocketAddress(first.host(), first.port()), CONNECT_MILLIS);
    } catch (UnknownHostException unknown) {
      throw new IOException("the host name " + first.host() + " is not known", unknown);
    } catch (IOException | IllegalArgumentException refused) {
      throw new IOException(
          "connecting to " + first.authority() + " failed: " + refused.getMessage(), refused);
    }
    if (!server.isSecure()) {
      return socket;
    }
    if (isProxied(server)) {
      tunnel(socket, server);
    }
    return authorities.secure(socket, server.host(), server.port());
  }

  /** Addresses a request to its server, or to the proxy that will pass it on. */
  void address(HttpHead request, Endpoint server) {
    boolean toProxy = isProxied(server) && !server.isSecure();
    String target = (toProxy ? "http://" + server.authority() : "") + server.path();
    request.setFirstLine(request.word(0) + " " + target + " HTTP/1.1");
    request.set("Host", server.authority());
    if (toProxy) {
      authorize(request);
    }
  }

  private void tunnel(Socket socket, Endpoint server) throws IOException {
    String target = server.authority().replaceFirst(":\\d+$", "") + ":" + server.port();
    HttpHead request = new HttpHead("CONNECT " + target + " HTTP/1.1");
    request.set("Host", target);
    authorize(request);
    request.writeTo(socket.getOutputStream());
    HttpHead answer = HttpHead.read(socket.getInputStream());
    if (!answer.word(1).startsWith("2")) {
      throw new IOException("the proxy answered " + answer.firstLine());
    }
  }

  private void authorize(HttpHead request) {
    int at = proxyUrl.lastIndexOf('@');
    if (at > 0) {
      String credentials = proxyUrl.substring("http://".length(), at).replace("+", "%2B");
      byte[] plain = java.net.URLDecoder.decode(credentials, UTF_8).getBytes(UTF_8);
      request.set("Proxy-Authorization", "Basic " + Base64.getEncoder().encodeToString(plain));
    }
  }

  private boolean isProxied(Endpoint server) {
    String host = "." + server.host().toLowerCase(Locale.ROOT);
    return proxyUrl.startsWith("http://")
        && unproxied.stream()
            .noneMatch(
                name -> name.equals("*") || host.endsWith("." + name.replaceFirst("^\\*?\\.", "")));
  }
}
