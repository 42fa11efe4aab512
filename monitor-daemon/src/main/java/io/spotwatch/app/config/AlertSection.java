package io.spotwatch.app.config;

import static io.spotwatch.app.config.Keys.or;

import io.spotwatch.app.config.Keys.Between;
import io.spotwatch.app.config.Keys.Form;
import io.spotwatch.app.config.Keys.Secret;
import io.spotwatch.app.config.Keys.Section;
import io.spotwatch.web.alert.Alert;
import io.spotwatch.web.alert.AlertRule;
import io.spotwatch.web.alert.Mailbox;
import io.spotwatch.web.alert.Webhook;
import io.spotwatch.web.alert.WebhookFormat;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One entry under {@code alerts}. */
@Section
record AlertSection(
    List<String> events,
    @Between({"0s", "7d"}) @Nullable Duration after,
    @Nullable WebhookSection webhook,
    @Nullable EmailSection email) {
  private static final List<Alert.Event> EVENTS =
      Stream.of(Alert.Event.values()).filter(event -> event != Alert.Event.TEST).toList();
  private static final Duration USUAL_WAIT = Duration.ofMinutes(2);

  @Section(isOptional = true, hasShortForm = true)
  record WebhookSection(
      @Secret @Nullable String url,
      @Secret @Form(pattern = "(?s).+", inWords = "some text, or be left out")
          @Nullable String secret,
      @Nullable WebhookFormat format) {
    Webhook destination(Place place) {
      String text = place.at("url").require(url, "give the address to post to");
      URI address =
          place
              .at("url")
              .check(
                  () ->
                      Values.url(
                          text, "https?", "an address that begins with http:// or https://"));
      return new Webhook(address, secret, or(format, WebhookFormat.of(address)));
    }
  }

  @Section(isOptional = true)
  record EmailSection(List<String> to, @Nullable String from, @Secret @Nullable String smtp) {
    List<Mailbox> destinations(Place place) {
      if (to.isEmpty()) {
        throw place.at("to").error("alerts.email.to is missing; list the addresses");
      }
      List<String> recipients =
          place.at("to").check(() -> to.stream().map(Mailbox::checked).toList());
      String sender =
          place
              .at("from")
              .check(
                  () ->
                      Mailbox.checked(place.at("from").require(from, "give the sender's address")));
      String text =
          place.at("smtp").require(smtp, "name the mail server, like smtp://127.0.0.1:25");
      URI server =
          place
              .at("smtp")
              .check(
                  () ->
                      Values.url(
                          text,
                          "smtps?",
                          "like smtp://host:25 or smtps://user:password@host, with @, / and # in a password written as %40, %2F and %23"));
      return recipients.stream().map(recipient -> new Mailbox(recipient, sender, server)).toList();
    }
  }

  /** Adds a rule for each of its destinations. */
  void addTo(List<AlertRule> rules, Place place) {
    if (events.isEmpty() && place.at("events").isWritten()) {
      throw place.at("events").error("alerts.events is empty; list some, or leave it out for all");
    } else if (webhook == null && email == null) {
      throw place.error("this alert has nowhere to go; add a webhook or an email to it");
    }
    Set<Alert.Event> wanted =
        Set.copyOf(
            events.isEmpty()
                ? EVENTS
                : place
                    .at("events")
                    .check(() -> events.stream().map(Values.oneOf(EVENTS)).toList()));
    Duration wait = or(after, USUAL_WAIT);
    if (webhook != null) {
      Webhook hook = webhook.destination(place.at("webhook"));
      if (rules.stream()
          .map(AlertRule::destination)
          .anyMatch(other -> other.key().equals(hook.key()) && !other.equals(hook))) {
        throw place
            .at("webhook")
            .error(
                "this url is given above with another secret, password or format; give it the same");
      }
      rules.add(new AlertRule(wanted, wait, hook));
    }
    if (email != null) {
      email
          .destinations(place.at("email"))
          .forEach(mailbox -> rules.add(new AlertRule(wanted, wait, mailbox)));
    }
  }
}
