package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.GridHeaders;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.base.io.Messages;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives dates to the columns of a grid of days, weeks or months. */
final class GridCalendar {
  private final List<Column> columns;
  private final MappedTable table;

  GridCalendar(MappedTable table) {
    this.table = table;
    columns = table.columns().stream().filter(column -> column.period() != null).toList();
  }

  /** The headers' dates, as evidence of the order of day and month. */
  Stream<String> dateCells() {
    return columns.stream().map(column -> GridHeaders.datesOf(period(column)));
  }

  /**
   * Whether the columns step evenly by a day or a week, which only the right order of day and month
   * makes them do.
   */
  boolean stepsEvenly(FlightDates dates, LocalDate near) {
    try {
      List<FlightDates.Span> spans = spans(dates, near, null);
      return spans.size() > 1
          && IntStream.range(1, spans.size())
              .allMatch(
                  index ->
                      spans.get(index - 1).last().plusDays(1).equals(spans.get(index).first()));
    } catch (SheetFault otherOrder) {
      return false;
    }
  }

  /**
   * The days of each column.
   *
   * @param near headers with no year get the one that puts the grid nearest to this day
   * @param flightStart from which numbered weeks and days count, if the line has one
   */
  List<FlightDates.Span> spans(FlightDates dates, LocalDate near, @Nullable LocalDate flightStart) {
    if (columns.isEmpty()) {
      return List.of();
    }
    List<FlightDates.Span> written =
        Stream.of(near, near.minusYears(1))
            .map(first -> from(first, dates, flightStart))
            .min(
                Comparator.comparingLong(
                    spans ->
                        Math.max(
                            0,
                            Math.max(
                                ChronoUnit.DAYS.between(near, spans.get(0).first()),
                                ChronoUnit.DAYS.between(
                                    spans.get(spans.size() - 1).last(), near)))))
            .orElseThrow();
    boolean areWeeks =
        written.stream().allMatch(span -> span.first().equals(span.last()))
            && (written.size() == 1
                ? period(columns.get(0)).startsWith("week")
                    || (written.get(0).first().getDayOfWeek() == DayOfWeek.MONDAY
                        && table.column(Field.DAYS).isPresent())
                : written.stream()
                    .allMatch(
                        span ->
                            span.first().getDayOfWeek() == written.get(0).first().getDayOfWeek()));
    boolean areEnds = columns.stream().anyMatch(column -> period(column).startsWith("week ending"));
    return !areWeeks
        ? written
        : written.stream().map(span -> week(span.first().minusDays(areEnds ? 6 : 0))).toList();
  }

  List<Column> columns() {
    return columns;
  }

  private List<FlightDates.Span> from(
      LocalDate near, FlightDates dates, @Nullable LocalDate flightStart) {
    List<FlightDates.Span> spans = new ArrayList<>();
    for (Column column : columns) {
      LocalDate before = spans.isEmpty() ? null : spans.get(spans.size() - 1).first();
      Cell header =
          new Cell(period(column), table.tabName(), table.headerRow(), column.position(), "header");
      spans.add(header.read(text -> span(text, dates, near, before, flightStart)));
    }
    return spans;
  }

  private static FlightDates.Span span(
      String text,
      FlightDates dates,
      LocalDate near,
      @Nullable LocalDate before,
      @Nullable LocalDate flightStart) {
    LocalDate around = before == null ? near : before.plusDays(150);
    Optional<MatchResult> month = GridHeaders.month(text);
    if (month.isPresent()) {
      LocalDate first =
          dates
              .date(
                  "15 "
                      + month.get().group(1)
                      + GridHeaders.yearOf(month.get()).map(year -> " " + year).orElse(""),
                  around)
              .withDayOfMonth(1);
      return new FlightDates.Span(first, first.plusMonths(1).minusDays(1));
    }
    Optional<MatchResult> week = GridHeaders.numberedWeek(text);
    if (week.isPresent() && week.get().group(1).matches("(?i)[kc]w")) {
      int number = Integer.parseInt(week.get().group(2));
      int year =
          week.get().group(3) != null
              ? Integer.parseInt(week.get().group(3))
              : around.minusWeeks(number).plusDays(182).getYear();
      return week(LocalDate.of(year, 1, 4).with(DayOfWeek.MONDAY).plusWeeks(number - 1L));
    }
    if (week.isEmpty() && !text.matches("\\d\\d?")) {
      return dates.span(GridHeaders.datesOf(text), around);
    }
    if (flightStart == null) {
      throw new IllegalArgumentException(
          Messages.quote(text)
              + " has no date; write the header like 2026-01-19, or give the flight's start date");
    }
    if (week.isPresent()) {
      return week(
          flightStart.with(DayOfWeek.MONDAY).plusWeeks(Long.parseLong(week.get().group(2)) - 1));
    }
    LocalDate day =
        Stream.iterate(
                before == null ? flightStart.minusDays(6) : before.plusDays(1),
                date -> date.plusDays(1))
            .filter(date -> date.getDayOfMonth() == Integer.parseInt(text))
            .findFirst()
            .orElseThrow();
    return new FlightDates.Span(day, day);
  }

  private static FlightDates.Span week(LocalDate first) {
    return new FlightDates.Span(first, first.plusDays(6));
  }

  private static String period(Column column) {
    return Objects.requireNonNull(column.period());
  }
}
