package io.spotwatch.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.event.Json;
import io.spotwatch.io.Digests;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Objects;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Posts an alert as JSON.
 *
 * @param secret signs the body; null for no signature
 */
public record Webhook(URI url, @Nullable String secret) implements Destination {
  private static final String ALGORITHM = "HmacSHA256";

  /** It is made when first needed, since it starts a thread. */
  private static final class Shared {
    static final HttpClient CLIENT =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(PATIENCE)
            .build();
  }

  @Override
  public String key() {
    return Digests.of(url.toString().replaceFirst("//[^/]*@", "//").getBytes(UTF_8));
  }

  @Override
  public void send(Alert alert) throws IOException, InterruptedException {
    // Chat services take <...> in "text" for links and mentions.
    byte[] body =
        Json.write(
                alert.withText(
                    alert.text().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")))
            .getBytes(UTF_8);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url)
            .timeout(PATIENCE)
            .header("Content-Type", "application/json")
            .header("User-Agent", "Spotwatch")
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    if (secret != null) {
      request.header("Spotwatch-Signature", "sha256=" + sign(body, secret));
    }
    if (url.getUserInfo() != null) {
      request.header(
          "Authorization",
          "Basic " + Base64.getEncoder().encodeToString(url.getUserInfo().getBytes(UTF_8)));
    }
    HttpResponse<InputStream> answer;
    try {
      answer = Shared.CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    } catch (IOException failure) {
      throw new IOException(
          this
              + " cannot be reached ("
              + Objects.requireNonNullElse(failure.getMessage(), "no connection")
              + "); check its url",
          failure);
    }
    answer.body().close();
    if (answer.statusCode() / 100 != 2) {
      throw new IOException(
          this + " answered " + answer.statusCode() + "; check its url and secret");
    }
  }

  /** The path is left out, since for many services that is the password. */
  @Override
  public String toString() {
    return "the webhook at " + url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort());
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
