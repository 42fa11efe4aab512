package io.spotwatch.web.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.Digests;
import io.spotwatch.base.net.Http;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeUtility;
import java.io.IOException;
import java.io.UnsupportedEncodingException;
import java.net.URI;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import okhttp3.HttpUrl;

/**
 * Sends an alert as a plain-text e-mail. Each address has its own, so one that is refused neither
 * holds up the others nor makes them get it twice.
 *
 * @param smtp "smtp" or "smtps", with any user and password
 */
public record Mailbox(String to, String from, URI smtp) implements Destination {
  /**
   * Checks an address, which may have a name, like "Traffic &lt;traffic@example.com&gt;".
   *
   * @throws IllegalArgumentException with what it expects
   */
  public static String checked(String text) {
    try {
      if (text.matches("\\P{Cc}+") && address(text).getAddress().matches("[!-~]+@[!-~]+")) {
        return text;
      }
    } catch (AddressException | UnsupportedEncodingException malformed) {
      // It is refused below.
    }
    throw new IllegalArgumentException("an e-mail address like traffic@example.com");
  }

  @Override
  public String key() {
    return Digests.of((to + " " + smtp.getHost() + ":" + smtp.getPort()).getBytes(UTF_8));
  }

  @Override
  public void send(Alert alert, Http http) throws IOException {
    String[] login = smtp.getUserInfo() == null ? new String[0] : smtp.getUserInfo().split(":", 2);
    try {
      MimeMessage message =
          new MimeMessage(Session.getInstance(properties(http))) {
            /** A repeat has the same id, so a mailbox can drop it. */
            @Override
            protected void updateMessageID() throws MessagingException {
              setHeader("Message-ID", "<" + alert.id() + "@spotwatch>");
            }
          };
      message.setFrom(address(from));
      message.setRecipient(Message.RecipientType.TO, address(to));
      message.setHeader("Subject", subject(alert.subject()));
      message.setHeader("Auto-Submitted", "auto-generated");
      message.setText(alert.text(), "UTF-8");
      if (login.length == 0) {
        Transport.send(message);
      } else {
        Transport.send(message, login[0], login.length > 1 ? login[1] : "");
      }
    } catch (MessagingException failure) {
      Exception cause = Objects.requireNonNullElse(failure.getNextException(), failure);
      throw new IOException(
          this
              + " failed at "
              + smtp.getHost()
              + " ("
              + String.valueOf(cause.getMessage()).strip()
              + "); check smtp and the addresses",
          failure);
    }
  }

  @Override
  public String toString() {
    return "e-mail to " + to;
  }

  /**
   * TLS is insisted on, and verified, for smtps and before a password leaves this host. Otherwise
   * the mail could have gone in the clear, so any TLS is better than none (RFC 7435).
   */
  private Properties properties(Http http) {
    boolean isSecure = smtp.getScheme().equalsIgnoreCase("smtps");
    boolean isLocal = smtp.getHost().matches("(?i)localhost|127(\\.\\d+){3}|\\[::1]");
    boolean isVerified = isSecure || (smtp.getUserInfo() != null && !isLocal);
    Map<String, Object> all = new HashMap<>();
    all.put("host", smtp.getHost());
    all.put("port", "" + (smtp.getPort() >= 0 ? smtp.getPort() : isSecure ? 465 : 25));
    all.put("ssl.enable", isSecure);
    all.put("starttls.enable", true);
    all.put("starttls.required", isVerified && !isSecure);
    all.put("ssl.checkserveridentity", isVerified);
    all.putAll(
        isVerified ? Map.of("ssl.socketFactory", http.secureSockets()) : Map.of("ssl.trust", "*"));
    // Or the library would try again with the JVM's own authorities, and tell of that failure.
    all.put("socketFactory.fallback", false);
    all.put("connectiontimeout", "" + PATIENCE.toMillis());
    all.put("timeout", "" + PATIENCE.toMillis());
    for (HttpUrl proxy : http.tunnelTo(smtp.getHost()).filter(any -> !isLocal).stream().toList()) {
      all.putAll(Map.of("proxy.host", proxy.host(), "proxy.port", "" + proxy.port()));
      if (!proxy.username().isEmpty()) {
        all.putAll(Map.of("proxy.user", proxy.username(), "proxy.password", proxy.password()));
      }
    }
    Properties properties = new Properties();
    all.forEach((name, value) -> properties.put("mail.smtp." + name, value));
    return properties;
  }

  /** The library leaves ASCII as it is, even where a reader would take it for an encoded word. */
  private static String subject(String text) throws UnsupportedEncodingException {
    return !text.contains("=?")
        ? MimeUtility.fold("Subject: ".length(), MimeUtility.encodeText(text, "UTF-8", null))
        : Pattern.compile(".{1,10}")
            .matcher(text)
            .results()
            .map(
                part ->
                    "=?UTF-8?B?"
                        + Base64.getEncoder().encodeToString(part.group().getBytes(UTF_8))
                        + "?=")
            .collect(Collectors.joining("\r\n "));
  }

  private static InternetAddress address(String text)
      throws AddressException, UnsupportedEncodingException {
    InternetAddress parsed = new InternetAddress(text, true);
    return new InternetAddress(parsed.getAddress(), parsed.getPersonal(), "UTF-8");
  }
}
