package io.spotwatch.support;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Self-signed certificates for loopback servers, made by the JDK's keytool. */
public record Certificates(SSLContext server, Path pem) {
  /** {@code names} like "dns:localhost,ip:127.0.0.1". */
  public static Certificates issue(Path folder, String alias, String names) throws Exception {
    Path store = folder.resolve(alias + ".p12");
    Tools.run(
        Path.of(System.getProperty("java.home"), "bin", "keytool"),
        "-J-XX:TieredStopAtLevel=1",
        "-genkeypair",
        "-keyalg",
        "EC",
        "-alias",
        alias,
        "-dname",
        "CN=" + alias,
        "-ext",
        "san=" + names,
        "-keystore",
        store,
        "-storepass",
        "secret");
    char[] password = "secret".toCharArray();
    KeyStore keys = KeyStore.getInstance(store.toFile(), password);
    KeyManagerFactory managers =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    managers.init(keys, password);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(managers.getKeyManagers(), null, null);
    String encoded =
        Base64.getMimeEncoder().encodeToString(keys.getCertificate(alias).getEncoded());
    return new Certificates(
        context,
        Files.writeString(
            folder.resolve(alias + ".pem"),
            "-----BEGIN CERTIFICATE-----\n" + encoded + "\n-----END CERTIFICATE-----\n"));
  }
}
