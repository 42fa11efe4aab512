package io.spotwatch.audit.log;

import io.spotwatch.base.event.Json;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one log tells the time on one channel.
 *
 * @param isToTheMinute whether its times have no seconds
 * @param dayStart until when a time is on the morning after its date
 */
record LogClock(
    int log, String channel, List<Claim> claims, boolean isToTheMinute, Duration dayStart) {
  private static final long HALF_MINUTE_MILLIS = 30_000;
  private static final long HOUR_MILLIS = 3_600_000;
  private static final List<Duration> DAY_STARTS =
      IntStream.of(0, 2, 3, 4, 5, 6).mapToObj(Duration::ofHours).toList();

  /** Works it out from the airings of the spots' own ads, and sets when each claim is expected. */
  static LogClock fit(
      List<Claim> claims,
      Function<Claim, long[]> ownStarts,
      Duration tolerance,
      Duration usualDayStart) {
    boolean isToTheMinute = claims.stream().allMatch(claim -> claim.spot.time().getSecond() == 0);
    long slack = isToTheMinute ? HALF_MINUTE_MILLIS : 0;
    claims.forEach(claim -> claim.reachMillis = tolerance.toMillis() + slack);
    List<Duration> dayStarts =
        Stream.concat(Stream.of(usualDayStart), DAY_STARTS.stream()).distinct().toList();
    Duration latest = Collections.max(dayStarts);
    Consumer<List<Claim>> expect =
        some -> {
          List<Claim> sorted =
              some.stream().sorted(Comparator.comparingLong(claim -> claim.loggedMillis)).toList();
          long[] late = ClockOffsets.of(sorted, ownStarts, tolerance.toMillis() / 2 + slack);
          boolean isKnown = LongStream.of(late).anyMatch(millis -> millis != 0);
          IntStream.range(0, late.length)
              .forEach(
                  at ->
                      sorted.get(at).expectedMillis =
                          sorted.get(at).loggedMillis + (isKnown ? late[at] : slack));
        };
    List<Claim> early = claims.stream().filter(claim -> isBefore(claim, latest)).toList();
    Duration dayStart = usualDayStart;
    if (!early.isEmpty()) {
      List<Claim> others = claims.stream().filter(claim -> !isBefore(claim, latest)).toList();
      expect.accept(others);
      long late =
          others.isEmpty()
              ? slack
              : median(
                  others.stream().mapToLong(claim -> claim.expectedMillis - claim.loggedMillis));
      long[] fits =
          dayStarts.stream()
              .mapToLong(
                  start ->
                      early.stream()
                          .mapToLong(
                              claim ->
                                  nearness(
                                      claim, millisOf(claim, start, ownStarts) + late, ownStarts))
                          .sum())
              .toArray();
      long best = LongStream.of(fits).max().orElseThrow();
      dayStart =
          IntStream.range(0, fits.length)
              .filter(at -> fits[at] == best)
              .mapToObj(dayStarts::get)
              .findFirst()
              .orElseThrow();

      early.forEach(claim -> claim.mayBeNextDay = best == 0 && usualDayStart.isZero());
    }
    for (Claim claim : claims) {
      claim.loggedMillis = millisOf(claim, dayStart, ownStarts);
    }
    expect.accept(claims);
    return new LogClock(claims.get(0).log, claims.get(0).channel, claims, isToTheMinute, dayStart);
  }

  /** How far it is ahead of ours, by the spots that aired; null if none did. */
  @Nullable Double offsetSeconds() {
    return offsetOf(paired());
  }

  /**
   * How much further ahead it is in the last tenth of those spots than in the first; null if they
   * are too few.
   */
  @Nullable Double driftSeconds() {
    List<Claim> paired = paired();
    int tenth = Math.max(isToTheMinute ? 25 : 3, paired.size() / 10);
    return paired.size() < 2 * tenth
        ? null
        : Json.round(
            Objects.requireNonNull(offsetOf(paired.subList(paired.size() - tenth, paired.size())))
                - Objects.requireNonNull(offsetOf(paired.subList(0, tenth))));
  }

  private List<Claim> paired() {
    return claims.stream()
        .filter(claim -> claim.airing != null && claim.verdict == SpotVerdict.CONFIRMED)
        .sorted(Comparator.comparingLong(claim -> claim.loggedMillis))
        .toList();
  }

  /**
   * Times to the minute leave a range of offsets open. A clock is taken to be as right as they
   * allow, but for its zone.
   */
  private @Nullable Double offsetOf(List<Claim> paired) {
    if (paired.isEmpty()) {
      return null;
    }
    long[] ahead =
        paired.stream()
            .mapToLong(
                claim ->
                    claim.loggedMillis
                        - Objects.requireNonNull(claim.airing).start().toEpochMilli())
            .sorted()
            .toArray();
    long millis = ahead[ahead.length / 2];
    if (isToTheMinute) {
      long least = ahead[ahead.length - 1 - ahead.length / 10];
      long most = ahead[ahead.length / 10] + 2 * HALF_MINUTE_MILLIS;
      long zone = Math.round(millis / (double) HOUR_MILLIS) * HOUR_MILLIS;
      millis = least <= zone && zone <= most ? zone : millis + HALF_MINUTE_MILLIS;
    }
    return Math.round(millis / 100.0) / 10.0;
  }

  private static boolean isBefore(Claim claim, Duration dayStart) {
    return !claim.spot.hasCalendarDate()
        && claim.spot.time().toLocalTime().toSecondOfDay() < dayStart.toSeconds();
  }

  /** In the hour that the clocks repeat, a time means whichever of the two its ad aired at. */
  private static long millisOf(Claim claim, Duration dayStart, Function<Claim, long[]> ownStarts) {
    ZonedDateTime time =
        claim.spot.time().plusDays(isBefore(claim, dayStart) ? 1 : 0).atZone(claim.zone);
    long earlier = time.toInstant().toEpochMilli();
    long later = time.withLaterOffsetAtOverlap().toInstant().toEpochMilli();
    return later != earlier
            && nearness(claim, later, ownStarts) > nearness(claim, earlier, ownStarts)
        ? later
        : earlier;
  }

  /** 0 if no airing of its ad is in reach of a moment. */
  private static long nearness(Claim claim, long millis, Function<Claim, long[]> ownStarts) {
    long[] starts = ownStarts.apply(claim);
    int next = ClockOffsets.firstFrom(starts, millis);
    return IntStream.of(next - 1, next)
        .filter(at -> at >= 0 && at < starts.length)
        .mapToLong(at -> claim.reachMillis - Math.abs(starts[at] - millis))
        .reduce(0, Math::max);
  }

  private static long median(LongStream values) {
    long[] sorted = values.sorted().toArray();
    return sorted[sorted.length / 2];
  }
}
