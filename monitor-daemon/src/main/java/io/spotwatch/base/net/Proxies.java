package io.spotwatch.base.net;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** The proxies that http_proxy, https_proxy and no_proxy name. */
final class Proxies extends ProxySelector {
  private final Map<String, String> environment;

  Proxies(Map<String, String> environment) {
    this.environment = environment;
  }

  /** The address of the proxy for a server, with any password; empty if it is reached directly. */
  Optional<HttpUrl> to(boolean isSecure, String host) {
    String dotted = "." + host.toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]", "");
    boolean isExempt =
        Pattern.compile("[,\\s]+")
            .splitAsStream(firstOf("no_proxy", "NO_PROXY").orElse("").toLowerCase(Locale.ROOT))
            .filter(name -> !name.isEmpty())
            .anyMatch(
                name ->
                    name.equals("*") || dotted.endsWith("." + name.replaceFirst("^\\*?\\.", "")));
    return (isSecure ? firstOf("https_proxy", "HTTPS_PROXY", "http_proxy") : firstOf("http_proxy"))
        .filter(proxy -> !isExempt)
        .map(proxy -> HttpUrl.parse(proxy.contains("://") ? proxy : "http://" + proxy));
  }

  @Override
  public List<Proxy> select(URI server) {
    return List.of(
        to("https".equals(server.getScheme()), Objects.requireNonNullElse(server.getHost(), ""))
            .map(
                proxy ->
                    new Proxy(
                        Proxy.Type.HTTP,
                        InetSocketAddress.createUnresolved(proxy.host(), proxy.port())))
            .orElse(Proxy.NO_PROXY));
  }

  @Override
  public void connectFailed(URI server, SocketAddress proxy, IOException failure) {}

  private Optional<String> firstOf(String... variables) {
    return Stream.of(variables)
        .map(name -> environment.getOrDefault(name, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }
}
