package io.spotwatch.app.config;

import io.spotwatch.web.alert.Alert;
import io.spotwatch.web.alert.AlertRule;
import io.spotwatch.web.alert.Mailbox;
import io.spotwatch.web.alert.Webhook;
import io.spotwatch.web.alert.WebhookFormat;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the list of alerts. */
final class AlertsSection {
  private static final List<Alert.Event> EVENTS =
      Stream.of(Alert.Event.values()).filter(event -> event != Alert.Event.TEST).toList();
  private static final Duration USUAL_WAIT = Duration.ofMinutes(2);

  private AlertsSection() {}

  static List<AlertRule> read(Section root) {
    List<AlertRule> rules = new ArrayList<>();
    for (Section entry : root.list("alerts", "events", "after", "webhook", "email")) {
      Set<Alert.Event> events =
          entry.has("events")
              ? Set.copyOf(entry.each("events", AlertsSection::event))
              : Set.copyOf(EVENTS);
      Duration after = entry.get("after", Values.duration("0s", "7d"), USUAL_WAIT);
      if (events.isEmpty()) {
        throw entry.error("events", "alerts.events is empty; list some, or leave it out for all");
      } else if (!entry.has("webhook") && !entry.has("email")) {
        throw entry.error(
            "events", "this alert has nowhere to go; add a webhook or an email to it");
      }
      if (entry.has("webhook")) {
        Webhook webhook = webhook(entry.sectionOrValue("webhook", "url", "secret", "format"));
        if (rules.stream()
            .map(AlertRule::destination)
            .anyMatch(other -> other.key().equals(webhook.key()) && !other.equals(webhook))) {
          throw entry.error(
              "webhook",
              "this url is given above with another secret, password or format; give it the same");
        }
        rules.add(new AlertRule(events, after, webhook));
      }
      if (entry.has("email")) {
        mailboxes(entry.section("email", "to", "from", "smtp"))
            .forEach(mailbox -> rules.add(new AlertRule(events, after, mailbox)));
      }
    }
    return rules;
  }

  private static Webhook webhook(Section webhook) {
    URI url =
        webhook.required(
            "url",
            text -> url(text, "https?", "an address that begins with http:// or https://"),
            "give the address to post to");
    return new Webhook(
        url,
        webhook.optional("secret", Values.matching("(?s).+", "some text, or be left out")),
        webhook.get("format", Values.oneOf(WebhookFormat.class), WebhookFormat.of(url)));
  }

  private static List<Mailbox> mailboxes(Section email) {
    List<String> recipients = email.each("to", Mailbox::checked);
    if (recipients.isEmpty()) {
      throw email.error("to", "alerts.email.to is missing; list the addresses");
    }
    String from = email.required("from", Mailbox::checked, "give the sender's address");
    URI smtp =
        email.required(
            "smtp",
            text ->
                url(
                    text,
                    "smtps?",
                    "like smtp://host:25 or smtps://user:password@host, with @, / and # in a password written as %40, %2F and %23"),
            "name the mail server, like smtp://127.0.0.1:25");
    return recipients.stream().map(to -> new Mailbox(to, from, smtp)).toList();
  }

  private static Alert.Event event(String text) {
    return EVENTS.stream()
        .filter(event -> event.toString().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    EVENTS.stream()
                        .map(Alert.Event::toString)
                        .collect(Collectors.joining(", ", "among ", ""))));
  }

  private static URI url(String text, String schemes, String expected) {
    try {
      URI url = new URI(text);
      if (url.getHost() != null
          && url.getScheme() != null
          && url.getScheme().matches("(?i)" + schemes)
          && url.getPort() <= 65_535) {
        return url;
      }
    } catch (URISyntaxException malformed) {
      // Its message would quote the password.
    }
    throw new IllegalArgumentException(expected);
  }
}
