package io.spotwatch.web.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.net.HttpSession;
import java.io.IOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * Posts an alert as JSON.
 *
 * @param secret signs the body; null for no signature
 */
public record Webhook(URI url, @Nullable String secret, WebhookFormat format)
    implements Destination {
  private static final String ALGORITHM = "HmacSHA256";

  @Override
  public String key() {
    return Digests.of(url.toString().replaceFirst("//[^/]*@", "//").getBytes(UTF_8));
  }

  @Override
  public void send(Alert alert, Http http) throws IOException {
    byte[] body = Json.write(format.bodyOf(alert)).getBytes(UTF_8);
    Map<String, String> headers =
        secret == null ? Map.of() : Map.of("Spotwatch-Signature", "sha256=" + sign(body, secret));
    String answer;
    try (HttpSession session = new HttpSession(http, "Spotwatch", 0)) {
      answer = session.postJson(HttpUrl.get(url.toString()), headers, body, PATIENCE);
    } catch (HttpSession.Refusal refusal) {
      throw new IOException(
          this
              + " answered "
              + refusal.status()
              + (refusal.text().isEmpty() ? "" : ": " + withoutSecrets(refusal.text()))
              + "; check its url, format and secret",
          refusal);
    } catch (IOException | IllegalArgumentException failure) {
      throw new IOException(
          this
              + " cannot be reached ("
              + withoutSecrets("" + failure.getMessage())
              + "); check its url",
          failure);
    }
    // A Teams connector answers 200 even when it has failed.
    if (format == WebhookFormat.TEAMS && answer.matches("(?i).*(failed|HTTP error).*")) {
      throw new IOException(this + " answered: " + withoutSecrets(answer));
    }
  }

  /** A refusal may quote the address, whose long parts are its password. */
  private String withoutSecrets(String text) {
    String shown = Secrets.redact(text);
    for (String part : (url.getRawPath() + "/" + url.getRawQuery()).split("[/&=]", -1)) {
      shown = part.length() < 12 ? shown : shown.replace(part, "***");
    }
    return shown;
  }

  /** For many services the path is the password, so only the end of a long one is shown. */
  @Override
  public String toString() {
    String path = Objects.requireNonNullElse(url.getRawPath(), "");
    return "the webhook at "
        + url.getHost()
        + (url.getPort() < 0 ? "" : ":" + url.getPort())
        + (path.length() < 30 ? "" : "/…" + path.substring(path.length() - 3));
  }

  private static String sign(byte[] body, String secret) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(secret.getBytes(UTF_8), ALGORITHM));
      return HexFormat.of().formatHex(mac.doFinal(body));
    } catch (GeneralSecurityException impossible) {
      throw new AssertionError("every JVM has " + ALGORITHM, impossible);
    }
  }
}
