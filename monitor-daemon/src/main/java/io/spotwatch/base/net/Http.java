package io.spotwatch.base.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocketFactory;
import okhttp3.ConnectionPool;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.tls.HandshakeCertificates;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The process's HTTP client, set up from its environment when first needed. Safe for any thread.
 */
public final class Http {
  public static final String USER_AGENT =
      "Spotwatch/"
          + Objects.requireNonNullElse(Http.class.getPackage().getImplementationVersion(), "0");

  public static final Http OF_THIS_PROCESS = new Http(System.getenv());

  private static final Logger LOG = LoggerFactory.getLogger(Http.class);
  private static final String PROXY_AUTHORIZATION = "Proxy-Authorization";
  private static final List<String> SYSTEM_BUNDLES =
      List.of(
          "/etc/ssl/certs/ca-certificates.crt",
          "/etc/pki/tls/certs/ca-bundle.crt",
          "/etc/ssl/cert.pem");

  /** Each station that is heard in segments keeps a connection or two between them. */
  private static final int MAX_IDLE_CONNECTIONS = 4000;

  private final Map<String, String> environment;
  private final Proxies proxies;
  private final UnaryOperator<OkHttpClient.Builder> adapt;
  private @Nullable OkHttpClient client;

  /** Takes SSL_CERT_FILE and the proxies from the environment. */
  public Http(Map<String, String> environment) {
    this(environment, builder -> builder);
  }

  /** {@code adapt} has the last word on the client, as to simulate a network. */
  public Http(Map<String, String> environment, UnaryOperator<OkHttpClient.Builder> adapt) {
    this.environment = environment;
    this.adapt = adapt;
    proxies = new Proxies(environment);
  }

  synchronized OkHttpClient client() {
    if (client == null) {
      HandshakeCertificates trust = trustedAuthorities();
      client =
          adapt
              .apply(
                  new OkHttpClient.Builder()
                      // With HTTP/2, stations on one host would share a connection and its stalls.
                      .protocols(List.of(Protocol.HTTP_1_1))
                      .connectionPool(
                          new ConnectionPool(MAX_IDLE_CONNECTIONS, 30, TimeUnit.SECONDS))
                      .sslSocketFactory(trust.sslSocketFactory(), trust.trustManager())
                      .proxySelector(proxies)
                      .proxyAuthenticator((route, challenge) -> forTunnel(challenge.request()))
                      .addNetworkInterceptor(
                          chain -> chain.proceed(withPasswords(chain.request()))))
              .build();
    }
    return client;
  }

  /** Sockets that trust what this client does, for protocols other than HTTP. */
  public SSLSocketFactory secureSockets() {
    return client().sslSocketFactory();
  }

  /** The proxy through which to tunnel to a host, with any password; empty if there is none. */
  public Optional<HttpUrl> tunnelTo(String host) {
    return proxies.to(true, host);
  }

  /** Each hop is given the password in its own address, so a redirect takes none elsewhere. */
  private Request withPasswords(Request request) {
    HttpUrl url = request.url();
    Request.Builder authorized = request.newBuilder();
    credentials(url).ifPresent(basic -> authorized.header("Authorization", basic));
    if (!url.isHttps()) {
      proxyCredentials(url).ifPresent(basic -> authorized.header(PROXY_AUTHORIZATION, basic));
    }
    return authorized.build();
  }

  /** Null gives up, since the proxy's password has been sent already or there is none. */
  private @Nullable Request forTunnel(Request request) {
    return proxyCredentials(request.url())
        .filter(basic -> request.url().isHttps() && request.header(PROXY_AUTHORIZATION) == null)
        .map(basic -> request.newBuilder().header(PROXY_AUTHORIZATION, basic).build())
        .orElse(null);
  }

  private Optional<String> proxyCredentials(HttpUrl server) {
    return proxies.to(server.isHttps(), server.host()).flatMap(Http::credentials);
  }

  private static Optional<String> credentials(HttpUrl url) {
    return url.username().isEmpty() && url.password().isEmpty()
        ? Optional.empty()
        : Optional.of(Credentials.basic(url.username(), url.password(), UTF_8));
  }

  /** The JVM's authorities, the system's, and those in the file that SSL_CERT_FILE names. */
  private HandshakeCertificates trustedAuthorities() {
    HandshakeCertificates.Builder trust =
        new HandshakeCertificates.Builder().addPlatformTrustedCertificates();
    Stream<String> named =
        Stream.ofNullable(environment.get("SSL_CERT_FILE")).filter(name -> !name.isBlank());
    Stream<String> usual = SYSTEM_BUNDLES.stream().filter(name -> Files.exists(Path.of(name)));
    for (String bundle : Stream.concat(named, usual.limit(1)).toList()) {
      try (InputStream pem = Files.newInputStream(Path.of(bundle))) {
        CertificateFactory.getInstance("X.509")
            .generateCertificates(pem)
            .forEach(authority -> trust.addTrustedCertificate((X509Certificate) authority));
      } catch (CertificateException | IOException unreadable) {
        LOG.error(
            "{}: these certificates cannot be read; name a PEM file in SSL_CERT_FILE", bundle);
      }
    }
    return trust.build();
  }
}
