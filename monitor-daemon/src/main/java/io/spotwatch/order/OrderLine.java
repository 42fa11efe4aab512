package io.spotwatch.order;

import io.spotwatch.report.ReportSettings;
import io.spotwatch.time.Periods;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One line of an order: a count of airings inside a daily window.
 *
 * @param creatives any of which will do
 * @param from the time since midnight; a window that ends by the broadcast day's start is on the
 *     next morning
 * @param to at or before {@code from}, it means the next day
 * @param separation the least time from the start of one of its airings to the start of the next
 */
public record OrderLine(
    String line,
    String channel,
    List<String> creatives,
    LocalDate startDate,
    LocalDate endDate,
    Set<DayOfWeek> days,
    Duration from,
    Duration to,
    int count,
    boolean perWeek,
    Duration separation) {

  /**
   * One day or one week of a line, in which {@code count} units are due.
   *
   * @param window when they may air
   * @param span the whole of its days
   */
  public record Slot(OrderLine line, LocalDate firstDay, Periods window, Periods span) {}

  /** Weeks run from Monday to Sunday, and a part of a week is due its full count. */
  public List<Slot> slots(ReportSettings settings) {
    Map<LocalDate, List<LocalDate>> groups =
        startDate
            .datesUntil(endDate.plusDays(1))
            .collect(
                Collectors.groupingBy(
                    day -> perWeek ? day.with(DayOfWeek.MONDAY) : day,
                    TreeMap::new,
                    Collectors.toList()));
    List<Slot> slots = new ArrayList<>();
    for (List<LocalDate> group : groups.values()) {
      List<LocalDate> bought =
          group.stream().filter(day -> days.contains(day.getDayOfWeek())).toList();
      if (!bought.isEmpty()) {
        Periods window = Periods.union(bought.stream().map(day -> window(day, settings)));
        Periods wholeDays =
            Periods.between(
                settings.startOf(group.get(0)),
                settings.startOf(group.get(group.size() - 1).plusDays(1)));
        slots.add(
            new Slot(this, group.get(0), window, Periods.union(Stream.of(window, wholeDays))));
      }
    }
    return slots;
  }

  private Periods window(LocalDate day, ReportSettings settings) {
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
}
