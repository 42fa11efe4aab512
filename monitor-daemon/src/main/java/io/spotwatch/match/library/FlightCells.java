package io.spotwatch.match.library;

import io.spotwatch.base.time.Dates;
import io.spotwatch.match.Flight;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The start and the end of a flight as text: "2026-01-18", or "2026-01-18[Europe/Berlin]". */
public final class FlightCells {
  private static final Pattern WITH_ZONE = Pattern.compile("([^\\[]*)\\[([^]]+)]");

  private FlightCells() {}

  /**
   * Reads a cell. An end with no time includes its day.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  static Flight.Edge parse(String cell, boolean isEnd, Dates dates, @Nullable ZoneId general) {
    Matcher named = WITH_ZONE.matcher(cell);
    Dates.Stamp stamp = dates.parse(named.matches() ? named.group(1) : cell);
    ZoneOffset offset = stamp.offset() == null ? ZoneOffset.UTC : stamp.offset();
    LocalDateTime time =
        LocalDateTime.ofInstant(isEnd ? stamp.end(offset) : stamp.start(offset), offset);
    if (stamp.offset() != null) {
      return new Flight.Edge(time, offset);
    }
    try {
      ZoneId zone = named.matches() ? ZoneId.of(named.group(2)) : general;
      // A zone that is a fixed offset must not pass for one that was written with the time.
      return new Flight.Edge(
          time, zone instanceof ZoneOffset fixed ? ZoneId.ofOffset("UTC", fixed) : zone);
    } catch (DateTimeException unknown) {
      throw new IllegalArgumentException(
          "\"" + named.group(2) + "\" is not a time zone; write it like America/Chicago", unknown);
    }
  }

  /** Text that reads the same on any host; empty for null. */
  static String format(Flight.@Nullable Edge edge, boolean isEnd) {
    if (edge == null || !edge.isLocal()) {
      return edge == null ? "" : String.valueOf(edge.on(null));
    }
    return day(edge, isEnd) + (edge.zone() == null ? "" : "[" + edge.zone() + "]");
  }

  /** The time as it was written, or just the day if that is whole. */
  public static String day(Flight.Edge edge, boolean isEnd) {
    return edge.time().toLocalTime().equals(LocalTime.MIDNIGHT)
        ? edge.time().toLocalDate().minusDays(isEnd ? 1 : 0).toString()
        : edge.time().toString();
  }
}
