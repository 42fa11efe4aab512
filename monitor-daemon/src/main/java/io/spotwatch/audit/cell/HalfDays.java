package io.spotwatch.audit.cell;

import io.spotwatch.base.io.Messages;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Settles which half of the day a range like "3-7" or "10:00-3:00" means. */
public final class HalfDays {
  private static final Pattern BARE_RANGE =
      Pattern.compile(
          "(?i)(?<![\\d:.])\\d[\\d:.]*+ ?(?:\\p{Pd}|to) ?\\d[\\d:.]*+(?! ?(?:[ap]\\.?m?|[nmh]|hrs?|uhr|noon|mid\\w*|m[dn]|nn|xm)\\b)");
  private static final Pattern FULL_DAY_HOUR =
      Pattern.compile("(?<![\\d:.])(0\\d|1[3-9]|2\\d)(\\d\\d)?(?!\\d)");
  private static final Duration HALF = Duration.ofHours(12);
  private static final long DAY_MINUTES = 24 * 60;

  /** Little is bought before this hour, so an earlier one is as likely to mean the afternoon. */
  private static final int FIRST_USUAL_HOUR = 5;

  private final boolean hasFullDayClock;

  /** {@code times} are all of one table's. */
  public HalfDays(Stream<String> times) {
    hasFullDayClock = times.anyMatch(cell -> FULL_DAY_HOUR.matcher(cell).find());
  }

  /** Some text less its range, which may leave a daypart's name. */
  public static String label(String text) {
    return BARE_RANGE.matcher(text).replaceAll("").replaceAll("[()]", "").strip();
  }

  /**
   * The window that a cell means, given what it says on the 24-hour clock.
   *
   * @param daypart the windows of the daypart that the row names, if it does
   */
  public Window settle(Cell cell, Window written, List<Window> daypart, Consumer<String> remarks) {
    if (!BARE_RANGE.matcher(cell.text()).find()
        || Stream.of(written.from(), written.to())
            .anyMatch(end -> end.toHours() < 1 || end.toHours() > 12)) {
      return written;
    }
    Optional<Window> byDaypart =
        daypart.isEmpty()
            ? Optional.empty()
            : Stream.of(written, within(written, Duration.ZERO), within(written, HALF))
                .max(Comparator.comparingDouble(window -> shareIn(window, daypart)))
                .filter(window -> shareIn(window, daypart) > 0);
    if (byDaypart.isPresent() || hasFullDayClock || FULL_DAY_HOUR.matcher(cell.text()).find()) {
      return byDaypart.orElse(written);
    }
    if (written.from().toHours() < FIRST_USUAL_HOUR || written.to().compareTo(written.from()) < 0) {
      throw cell.fault(
          Messages.quote(cell.text())
              + " does not say which half of the day it means; write it like 3p-7p or 15:00-19:00");
    }
    remarks.accept("a time with no am or pm was taken for the morning");
    return written;
  }

  /** The shortest window with the same clock times, which begins in a given half of the day. */
  private static Window within(Window written, Duration half) {
    long start = written.from().toMinutes() % HALF.toMinutes() + half.toMinutes();
    long length =
        Math.floorMod(written.to().minus(written.from()).toMinutes() - 1, HALF.toMinutes()) + 1;
    return new Window(
        Duration.ofMinutes(start), Duration.ofMinutes((start + length) % DAY_MINUTES));
  }

  private static double shareIn(Window window, List<Window> daypart) {
    long inside =
        LongStream.range(0, minutes(window))
            .map(minute -> window.from().toMinutes() + minute)
            .filter(
                minute ->
                    daypart.stream()
                        .anyMatch(
                            part ->
                                Math.floorMod(minute - part.from().toMinutes(), DAY_MINUTES)
                                    < minutes(part)))
            .count();
    return inside / (double) minutes(window);
  }

  private static long minutes(Window window) {
    return Math.floorMod(window.to().minus(window.from()).toMinutes() - 1, DAY_MINUTES) + 1;
  }
}
