package io.spotwatch.audit.cell;

import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Periods;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The part of a day in which units may air.
 *
 * @param from the time since midnight; a window that ends by the broadcast day's start is on the
 *     next morning
 * @param to at or before {@code from}, it means the next day
 * @param days null if it holds on all of its line's
 */
public record Window(Duration from, Duration to, @Nullable Set<DayOfWeek> days) {
  public Window(Duration from, Duration to) {
    this(from, to, null);
  }

  public Periods on(LocalDate day, ReportSettings settings) {
    if (days != null && !days.contains(day.getDayOfWeek())) {
      return Periods.NONE;
    }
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
    return (days == null ? "" : Weekdays.describe(days) + " ")
        + clock(from)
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
