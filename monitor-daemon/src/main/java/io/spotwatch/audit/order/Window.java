package io.spotwatch.audit.order;

import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Locale;

/**
 * The part of a day in which units may air.
 *
 * @param from the time since midnight; a window that ends by the broadcast day's start is on the
 *     next morning
 * @param to at or before {@code from}, it means the next day
 */
public record Window(Duration from, Duration to) {
  Periods on(LocalDate day, ReportSettings settings) {
    // A window wholly before the broadcast day's start is on the next calendar day. One that runs
    // into the day, like 5a-10a, is not.
    boolean nextMorning =
        from.compareTo(settings.dayStart()) < 0
            && from.compareTo(to) < 0
            && to.compareTo(settings.dayStart()) <= 0;
    LocalDateTime midnight = day.plusDays(nextMorning ? 1 : 0).atStartOfDay();
    return settings.byTheClock(
        midnight.plus(from), midnight.plus(to).plusDays(to.compareTo(from) > 0 ? 0 : 1));
  }

  @Override
  public String toString() {
    return clock(from)
        + "-"
        + clock(to.isZero() ? Duration.ofDays(1) : to)
        + (from.equals(to) ? " (24 h)" : "");
  }

  private static String clock(Duration time) {
    return String.format(Locale.ROOT, "%02d:%02d", time.toHours(), time.toMinutesPart())
        + (time.toSecondsPart() == 0
            ? ""
            : String.format(Locale.ROOT, ":%02d", time.toSecondsPart()));
  }
}
