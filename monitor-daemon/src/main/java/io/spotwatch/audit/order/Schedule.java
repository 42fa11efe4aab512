package io.spotwatch.audit.order;

import io.spotwatch.audit.cell.Per;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.base.concurrent.Allowance;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.TemporalAdjusters;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * How many units a line buys on which days.
 *
 * @param skipped days on which nothing is bought, whatever the runs say
 */
public record Schedule(
    LocalDate startDate, LocalDate endDate, List<Run> runs, Set<LocalDate> skipped) {

  /** The same count for each day or week between two dates, or one count for them all. */
  public record Run(
      LocalDate firstDay,
      LocalDate lastDay,
      Set<DayOfWeek> days,
      int count,
      Per per,
      DayOfWeek weekStart) {
    private LocalDate endOfPeriod(LocalDate day) {
      LocalDate end =
          switch (per) {
            case DAY -> day;
            case WEEK -> day.with(TemporalAdjusters.nextOrSame(weekStart.minus(1)));
            case FLIGHT -> lastDay;
          };
      return end.isAfter(lastDay) ? lastDay : end;
    }
  }

  /** A count of units that may air on any of some days. */
  public record Quota(LocalDate firstDay, LocalDate lastDay, List<LocalDate> days, int count) {}

  public long units() {
    return quotas().stream().mapToLong(Quota::count).sum();
  }

  /** In order of time. A part of a week is due its full count. */
  public List<Quota> quotas() {
    Allowance.checkpoint();
    List<Quota> quotas = new ArrayList<>();
    for (Run run : runs) {
      for (LocalDate first = run.firstDay; run.count > 0 && !first.isAfter(run.lastDay); ) {
        LocalDate last = run.endOfPeriod(first);
        List<LocalDate> days = new ArrayList<>();
        for (LocalDate day = first; !day.isAfter(last); day = day.plusDays(1)) {
          if (run.days.contains(day.getDayOfWeek()) && !skipped.contains(day)) {
            days.add(day);
          }
        }
        if (!days.isEmpty()) {
          quotas.add(new Quota(first, last, days, run.count));
        }
        first = last.plusDays(1);
      }
    }
    quotas.sort(Comparator.comparing(Quota::firstDay));
    return quotas;
  }

  public String describeDays() {
    return Weekdays.describe(
        runs.stream()
            .filter(run -> run.count > 0)
            .flatMap(
                run ->
                    run.firstDay
                        .datesUntil(run.lastDay.plusDays(1))
                        .limit(7)
                        .map(LocalDate::getDayOfWeek)
                        .filter(run.days::contains))
            .collect(Collectors.toSet()));
  }

  /** The counts in words, like "5 a week" or "2 each Thu; 1 each Fri". */
  public String describeCounts() {
    return runs.stream()
            .filter(run -> run.count > 0)
            .map(this::describe)
            .collect(Collectors.joining("; "))
        + (skipped.isEmpty() ? "" : "; " + skipped.size() + " days skipped");
  }

  private String describe(Run run) {
    String ownDays =
        runs.stream().allMatch(other -> other.count == 0 || other.days.equals(run.days))
            ? ""
            : " on " + Weekdays.describe(run.days);
    if (run.per == Per.WEEK) {
      return run.count + " a week" + ownDays;
    }
    if (runs.size() == 1) {
      return run.count + (run.per == Per.DAY ? " a day" : " in all");
    }
    if (run.firstDay.equals(run.lastDay)) {
      return run.count + " on " + run.firstDay;
    }
    String from =
        run.firstDay.equals(startDate) && run.lastDay.equals(endDate)
            ? ""
            : " from " + run.firstDay;
    return run.count
        + (run.per == Per.DAY ? " each " + Weekdays.describe(run.days) : ownDays)
        + from;
  }
}
