package io.spotwatch.audit.report;

import io.spotwatch.audit.report.format.Letterhead;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * How airings are put into days, dayparts and breaks, and how strictly orders are judged.
 *
 * @param zone of the channels that have none of their own
 * @param dayStart when the broadcast day begins, after midnight
 * @param breakGap ads closer than this are in one break
 * @param shortTolerance how much of an ad may be missing for it still to count as aired
 * @param lateTolerance how long after its window an ad may start and still count
 */
public record ReportSettings(
    ZoneId zone,
    Duration dayStart,
    List<Daypart> dayparts,
    Duration breakGap,
    Duration shortTolerance,
    Duration lateTolerance,
    Map<String, ZoneId> channelZones,
    Letterhead letterhead) {

  public static final ReportSettings DEFAULT =
      new ReportSettings(
          ZoneId.of("UTC"),
          Duration.ZERO,
          List.of(
              Daypart.of("Morning", "06:00-10:00"),
              Daypart.of("Midday", "10:00-15:00"),
              Daypart.of("Afternoon", "15:00-19:00"),
              Daypart.of("Evening", "19:00-24:00"),
              Daypart.of("Overnight", "00:00-06:00")),
          Duration.ofSeconds(15),
          Duration.ofSeconds(1),
          Duration.ZERO,
          Map.of(),
          Letterhead.NONE);

  private static final long DAY_SECONDS = Duration.ofDays(1).toSeconds();

  /** A named part of every day, by the clock. It may cross midnight. */
  public record Daypart(String name, Duration from, Duration to) {
    /**
     * Reads a range like "6a-10a".
     *
     * @throws IllegalArgumentException with what it expects
     */
    public static Daypart of(String name, String range) {
      try {
        List<Duration> ends = Dates.timeRange(range);
        return new Daypart(name, ends.get(0), ends.get(1));
      } catch (IllegalArgumentException unclear) {
        throw new IllegalArgumentException("a range of times like 06:00-10:00", unclear);
      }
    }

    boolean includes(LocalTime time) {
      long length = Math.floorMod(to.minus(from).toSeconds() - 1, DAY_SECONDS) + 1;
      return Math.floorMod(time.toSecondOfDay() - from.toSeconds(), DAY_SECONDS) < length;
    }
  }

  public ReportSettings inZone(ZoneId other) {
    return new ReportSettings(
        other,
        dayStart,
        dayparts,
        breakGap,
        shortTolerance,
        lateTolerance,
        channelZones,
        letterhead);
  }

  public ReportSettings withChannelZones(Map<String, ZoneId> zones) {
    return new ReportSettings(
        zone, dayStart, dayparts, breakGap, shortTolerance, lateTolerance, zones, letterhead);
  }

  /** The settings in a channel's own zone. */
  public ReportSettings on(String channel) {
    return inZone(channelZones.getOrDefault(channel, zone));
  }

  /** The broadcast day that a moment belongs to. */
  public LocalDate dayOf(Instant time) {
    return LocalDateTime.ofInstant(time, zone).minus(dayStart).toLocalDate();
  }

  /** The first daypart that holds a moment. */
  public String daypartOf(Instant time) {
    LocalTime local = LocalTime.ofInstant(time, zone);
    return dayparts.stream()
        .filter(part -> part.includes(local))
        .map(Daypart::name)
        .findFirst()
        .orElse("Other");
  }

  /**
   * What the user means by the start of a period: with no time, the start of that broadcast day.
   */
  public Instant startOf(Dates.Stamp stamp) {
    return stamp.time() == null ? startOf(stamp.date()) : stamp.start(zone);
  }

  /** What the user means by the end of a period: with no time, the end of that broadcast day. */
  public Instant endOf(Dates.Stamp stamp) {
    return stamp.time() == null ? startOf(stamp.date().plusDays(1)) : stamp.start(zone);
  }

  public Instant startOf(LocalDate day) {
    return day.atStartOfDay().plus(dayStart).atZone(zone).toInstant();
  }

  /**
   * The instants whose local time lies between {@code from} and {@code to}. A daylight saving
   * change can make that two stretches, or none.
   */
  public Periods byTheClock(LocalDateTime from, LocalDateTime to) {
    java.time.zone.ZoneRules rules = zone.getRules();
    List<Periods> parts = new ArrayList<>();
    Instant last = to.plusDays(1).toInstant(ZoneOffset.UTC);
    for (Instant at = from.minusDays(1).toInstant(ZoneOffset.UTC); at.isBefore(last); ) {
      ZoneOffset offset = rules.getOffset(at);
      Instant change =
          rules.nextTransition(at) == null ? last : rules.nextTransition(at).getInstant();
      parts.add(
          Periods.between(from.toInstant(offset), to.toInstant(offset))
              .within(Periods.between(at, change)));
      at = change;
    }
    return Periods.union(parts.stream());
  }
}
