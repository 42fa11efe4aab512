package io.spotwatch.web.alert;

import com.fasterxml.jackson.annotation.JsonValue;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Secrets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One message, about one incident or several alike. docs/alerts.md describes the fields.
 *
 * @param text all of it in words, the first line being its subject
 */
public record Alert(
    int schemaVersion,
    String type,
    String id,
    Event event,
    boolean resolved,
    Instant time,
    String text,
    List<Item> items) {
  private static final int MAX_LINES = 20;
  private static final int MAX_ITEMS = 1000;

  /** What an alert is about. */
  public enum Event {
    CHANNEL_DOWN("channelDown"),
    CHANNEL_SILENT("channelSilent"),
    UNIT_MISSED("unitMissed"),
    STORAGE("storage"),
    TEST("test");

    private final String key;

    Event(String key) {
      this.key = key;
    }

    @JsonValue
    @Override
    public String toString() {
      return key;
    }
  }

  /**
   * One incident. Once it is over, it has a {@code reason} only if its channel has not recovered,
   * but gone.
   */
  public record Item(
      @Nullable String channel, Instant since, @Nullable String reason, @Nullable Missed missed) {}

  /**
   * Units of an order's line that were due on a day, or in the week or flight that begins with it.
   */
  public record Missed(
      String orderId,
      String order,
      String line,
      String creative,
      String day,
      String verdict,
      int units) {}

  public static Alert test(Instant now) {
    return new Alert(
        1,
        "alert",
        UUID.randomUUID().toString(),
        Event.TEST,
        false,
        now,
        "Spotwatch: this is a test\nAlerts will reach you here.",
        List.of());
  }

  /** Times in its text are in {@code zone}. */
  static Alert of(Event event, boolean resolved, List<Item> items, Instant now, ZoneId zone) {
    StringBuilder text =
        new StringBuilder("Spotwatch: " + oneLine(subject(event, resolved, items)));
    items.stream()
        .limit(MAX_LINES)
        .forEach(item -> text.append('\n').append(oneLine(describe(item, resolved, zone))));
    if (items.size() > MAX_LINES) {
      text.append("\nand ")
          .append(items.size() - MAX_LINES)
          .append(" more; the console's Live and Orders pages have them all");
    }
    return new Alert(
        1,
        "alert",
        UUID.randomUUID().toString(),
        event,
        resolved,
        now,
        text.toString(),
        items.stream().limit(MAX_ITEMS).toList());
  }

  String subject() {
    return text.lines().findFirst().orElse("");
  }

  Alert withId(String other) {
    return new Alert(schemaVersion, type, other, event, resolved, time, text, items);
  }

  Alert withText(String other) {
    return new Alert(schemaVersion, type, id, event, resolved, time, other, items);
  }

  private static String subject(Event event, boolean resolved, List<Item> items) {
    if (event == Event.STORAGE) {
      return resolved ? "storage works again" : "storage alarm";
    } else if (event == Event.UNIT_MISSED) {
      boolean isPlain =
          items.stream()
              .allMatch(item -> Objects.requireNonNull(item.missed).verdict.equals("missed"));
      int units = items.stream().mapToInt(item -> Objects.requireNonNull(item.missed).units).sum();
      return units
          + (units == 1 ? " unit" : " units")
          + (isPlain ? " missed in " : " missed, or not as bought, in ")
          + Objects.requireNonNull(items.get(0).missed).order;
    }
    String state =
        resolved && items.get(0).reason != null
            ? "monitored"
            : event == Event.CHANNEL_DOWN ? "down" : "silent";
    return (items.size() == 1 ? items.get(0).channel + " is " : items.size() + " channels are ")
        + (resolved ? "no longer " : "")
        + state;
  }

  private static String describe(Item item, boolean resolved, ZoneId zone) {
    Missed missed = item.missed;
    if (missed != null) {
      return "Line %s on %s, %s: %d of %s, %s"
          .formatted(
              missed.line, item.channel, missed.day, missed.units, missed.creative, missed.verdict);
    }
    return Objects.requireNonNullElse(item.channel, "Storage")
        + (resolved ? ", which failed at " : ", since ")
        + Json.toSecond(LocalDateTime.ofInstant(item.since, zone), ' ')
        + " "
        + zone
        + (item.reason == null ? "" : ": " + item.reason);
  }

  private static String oneLine(String text) {
    return Secrets.redact(text).replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
  }
}
