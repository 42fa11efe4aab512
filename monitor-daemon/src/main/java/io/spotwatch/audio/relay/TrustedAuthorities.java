package io.spotwatch.audio.relay;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The certificate authorities of the JVM and of the system, as one trust store. */
public final class TrustedAuthorities {
  private static final List<String> SYSTEM_BUNDLES =
      List.of(
          "/etc/ssl/certs/ca-certificates.crt",
          "/etc/pki/tls/certs/ca-bundle.crt",
          "/etc/ssl/cert.pem");

  private final List<Path> bundles;
  private @Nullable SSLSocketFactory sockets;

  /** Trusts the JVM's authorities, and those in these PEM files. They are read on first use. */
  public TrustedAuthorities(List<Path> bundles) {
    this.bundles = bundles;
  }

  /** With the system's bundle, and the file that SSL_CERT_FILE names. */
  public static TrustedAuthorities ofThisSystem() {
    Stream<Path> named =
        Stream.ofNullable(System.getenv("SSL_CERT_FILE"))
            .filter(name -> !name.isBlank())
            .map(Path::of);
    Stream<Path> usual = SYSTEM_BUNDLES.stream().map(Path::of).filter(Files::exists).limit(1);
    return new TrustedAuthorities(Stream.concat(named, usual).toList());
  }

  /** Makes a connection secure, having verified the certificate and that it is {@code host}'s. */
  Socket secure(Socket plain, String host, int port) throws IOException {
    SSLSocket socket = (SSLSocket) sockets().createSocket(plain, host, port, true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  private synchronized SSLSocketFactory sockets() throws IOException {
    if (sockets == null) {
      try {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        for (Certificate authority : authorities()) {
          store.setCertificateEntry("authority " + store.size(), authority);
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, managersFor(store), null);
        sockets = context.getSocketFactory();
      } catch (GeneralSecurityException broken) {
        throw new IOException("TLS cannot be set up: " + broken.getMessage(), broken);
      }
    }
    return sockets;
  }

  private List<Certificate> authorities() throws IOException, GeneralSecurityException {
    List<Certificate> all =
        new ArrayList<>(List.of(((X509TrustManager) managersFor(null)[0]).getAcceptedIssuers()));
    for (Path bundle : bundles) {
      try (InputStream pem = Files.newInputStream(bundle)) {
        all.addAll(CertificateFactory.getInstance("X.509").generateCertificates(pem));
      } catch (CertificateException | IOException unreadable) {
        throw new IOException(
            bundle + ": these certificates cannot be read; name a PEM file in SSL_CERT_FILE",
            unreadable);
      }
    }
    return all;
  }

  private static TrustManager[] managersFor(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory.getTrustManagers();
  }
}
