package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.Per;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.order.Schedule;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.base.io.Messages;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The dates and counts in one row of an order, and the schedule that they give. A <i>bare count</i>
 * is one whose header, like "Spots", does not say whether it is per day, week or flight.
 */
final class Counts {
  private static final Pattern HIATUS = Pattern.compile("(?i)hiatus|dark|off");

  /**
   * How to read what a table leaves open.
   *
   * @param bareCount what a count under a header like "Spots" is for
   * @param weeksFromStart whether weeks run from the flight's first day, and not from Monday
   * @param costIsRate whether a cost with no rate beside it is for one unit, and not for the line
   */
  record Reading(Per bareCount, boolean weeksFromStart, boolean costIsRate) {
    static final Reading USUAL = new Reading(Per.DAY, false, false);
  }

  private final MappedRow cells;
  private final Set<DayOfWeek> days;
  private final Map<DayOfWeek, Integer> byWeekday = new EnumMap<>(DayOfWeek.class);
  private final Map<FlightDates.Span, Integer> byPeriod = new LinkedHashMap<>();
  private final Map<Field, Amounts.Quantity> stated = new EnumMap<>(Field.class);
  private final Set<LocalDate> skipped;
  private final List<FlightDates.Span> flights;
  private final List<Schedule.Run> byWeekRow;
  private final FlightDates.Span extent;
  private final boolean hasPeriods;
  private final @Nullable Integer weeks;

  /**
   * Reads the cells.
   *
   * @param daysInTime the days that the time's cell names, if it does
   */
  Counts(MappedRow cells, @Nullable Set<DayOfWeek> daysInTime, SheetDates calendar) {
    this.cells = cells;
    FlightDates dates = calendar.dates();
    weeks = cells.read(Field.WEEKS, Amounts::count).orElse(null);
    Field.COUNTING.forEach(
        field ->
            cells
                .get(field)
                .filter(cell -> field != Field.FLIGHT_COUNT || !cell.text().startsWith("="))
                .ifPresent(cell -> stated.put(field, cell.read(Amounts::quantity))));
    days =
        new HashSet<>(
            daysInTime != null && !cells.writes(Field.DAYS)
                ? daysInTime
                : cells.read(Field.DAYS, Weekdays::parse).orElseGet(() -> Weekdays.parse("")));
    if (daysInTime != null && !daysInTime.containsAll(days)) {
      throw cells.fault(
          "the days beside the time and those in the days column differ; correct one of them");
    }
    flights = RowDates.flights(cells, dates, calendar.near());
    byWeekRow =
        cells.weekRows().stream()
            .flatMap(row -> WeekRows.runs(row, cells.table(), calendar).stream())
            .toList();
    readWeekdays();
    List<FlightDates.Span> periods =
        calendar.periods(cells.table(), flights.isEmpty() ? null : flights.get(0).first());
    hasPeriods = !periods.isEmpty();
    readPeriods(periods);
    List<FlightDates.Span> bought =
        byPeriod.isEmpty()
            ? (flights.isEmpty() ? periods : flights)
            : List.copyOf(byPeriod.keySet());
    if (bought.isEmpty()) {
      throw cells.fault(
          "the line has no dates; add a \"startDate\" column, or use "
              + calendar.context().howToState(Field.DATES, "2026-01-05 to 2026-01-18"));
    }
    extent =
        new FlightDates.Span(
            Collections.min(bought.stream().map(FlightDates.Span::first).toList()),
            Collections.max(bought.stream().map(FlightDates.Span::last).toList()));
    if (byWeekRow.stream()
        .anyMatch(
            run ->
                run.count() > 0
                    && (run.lastDay().isBefore(extent.first())
                        || run.firstDay().isAfter(extent.last())))) {
      throw cells.fault("one of the weeks below it is outside its dates; correct one of them");
    }
    RowDates.checked(extent, cells.table().cell(cells.row(), Field.START_DATE));
    skipped = RowDates.skipped(cells, dates, extent);
  }

  long lengthDays() {
    return ChronoUnit.DAYS.between(extent.first(), extent.last()) + 1;
  }

  /** Whether the line's units depend on what its bare count is for. */
  boolean hasBareCount() {
    return source() == Field.COUNT
        && quantity(Field.COUNT).per() == null
        && cells.get(Field.PER).isEmpty();
  }

  Schedule schedule(Reading reading) {
    if (!byWeekRow.isEmpty()) {
      return new Schedule(extent.first(), extent.last(), byWeekRow, skipped);
    }
    DayOfWeek weekStart =
        cells
            .read(Field.WEEK_START, text -> Collections.min(Weekdays.parse(text)))
            .orElse(reading.weeksFromStart ? extent.first().getDayOfWeek() : DayOfWeek.MONDAY);
    List<Schedule.Run> runs = new ArrayList<>();
    for (FlightDates.Span span : hasPeriods ? byPeriod.keySet() : flights) {
      if (!byWeekday.isEmpty()) {
        byWeekday.values().stream()
            .distinct()
            .forEach(
                count ->
                    runs.add(
                        new Schedule.Run(
                            span.first(),
                            span.last(),
                            byWeekday.keySet().stream()
                                .filter(day -> count.equals(byWeekday.get(day)))
                                .collect(Collectors.toSet()),
                            count,
                            Per.DAY,
                            weekStart)));
      } else if (hasPeriods && byPeriod.getOrDefault(span, 0) > 0) {
        runs.add(
            new Schedule.Run(
                span.first(),
                span.last(),
                days,
                byPeriod.getOrDefault(span, 0),
                Per.FLIGHT,
                weekStart));
      } else {
        runs.add(
            new Schedule.Run(span.first(), span.last(), days, count(), per(reading), weekStart));
      }
    }
    if (runs.size() > 1 && !hasPeriods && runs.get(0).per() == Per.FLIGHT) {
      Set<LocalDate> between = extent.days().collect(Collectors.toCollection(HashSet::new));
      flights.stream()
          .flatMap(FlightDates.Span::days)
          .filter(day -> !skipped.contains(day))
          .forEach(between::remove);
      return new Schedule(
          extent.first(),
          extent.last(),
          List.of(
              new Schedule.Run(
                  extent.first(), extent.last(), days, count(), Per.FLIGHT, weekStart)),
          between);
    }
    return new Schedule(extent.first(), extent.last(), runs, skipped);
  }

  /** Compares the row's own total and cost with its schedule, and describes any difference. */
  Optional<SheetFault> contradiction(Schedule schedule) {
    long units = schedule.units();
    int aWeek = byWeekday.values().stream().mapToInt(Integer::intValue).sum();
    for (Field field : stated.keySet()) {
      int count = quantity(field).count();
      boolean holds =
          field == source()
              || switch (field) {
                case FLIGHT_COUNT -> count == units;
                case WEEKLY_COUNT -> byWeekday.isEmpty() || count == aWeek;
                case COUNT ->
                    source() != null
                        || count == units
                        || count == aWeek
                        || byPeriod.containsValue(count);
                default -> true;
              };
      if (!holds) {
        return cells
            .get(field)
            .map(
                cell ->
                    cell.fault(
                        "it says "
                            + count
                            + ", but the line's other cells come to "
                            + (field == Field.WEEKLY_COUNT ? aWeek : units)
                            + " ("
                            + schedule.describeCounts()
                            + ", "
                            + schedule.startDate()
                            + " to "
                            + schedule.endDate()
                            + ")"));
      }
    }
    long weeksBought = schedule.quotas().size();
    if (weeks != null
        && !hasPeriods
        && schedule.runs().get(0).per() == Per.WEEK
        && weeksBought > 0
        && weeksBought != weeks) {
      return cells
          .get(Field.WEEKS)
          .map(
              cell ->
                  cell.fault(
                      "it says " + weeks + " weeks, but the line's dates span " + weeksBought));
    }
    return Optional.empty();
  }

  /** The field that gives the count; null if a grid does. */
  private @Nullable Field source() {
    if (!byWeekday.isEmpty()
        || !byWeekRow.isEmpty()
        || (hasPeriods && !byPeriod.containsValue(0))) {
      return null;
    }
    if (stated.containsKey(Field.DAILY_COUNT) && stated.containsKey(Field.WEEKLY_COUNT)) {
      return quantity(Field.DAILY_COUNT).count() * days.size()
              == quantity(Field.WEEKLY_COUNT).count()
          ? Field.DAILY_COUNT
          : Field.WEEKLY_COUNT;
    }
    return Stream.of(Field.WEEKLY_COUNT, Field.DAILY_COUNT, Field.COUNT, Field.FLIGHT_COUNT)
        .filter(stated::containsKey)
        .findFirst()
        .orElse(null);
  }

  private int count() {
    Field source = source();
    if (source != null) {
      return quantity(source).count();
    }
    Optional<Field> column =
        Field.COUNTING.stream()
            .filter(field -> cells.table().column(field).isPresent())
            .findFirst();
    if (days.isEmpty()) {
      return 0;
    }
    if (column.isPresent()) {
      throw cells
          .table()
          .cell(cells.row(), column.get())
          .fault("the cell is empty; write the count, or 0");
    }
    // A list of single spots needs no counts, and nor does a grid in which the days are ticked.
    if ((!cells.table().hasCounts() && lengthDays() > 1)
        || byPeriod.keySet().stream().anyMatch(span -> span.last().isAfter(span.first()))) {
      throw cells.fault(
          "there is no \"count\" column; add one, or map the column that holds the counts. If it is a station's log, check it with `audit`");
    }
    return 1;
  }

  private Per per(Reading reading) {
    Field source = source();
    if (source == null) {
      return Per.DAY;
    }
    Per written = quantity(source).per();
    if (written != null) {
      return written;
    }
    return switch (source) {
      case WEEKLY_COUNT -> Per.WEEK;
      case DAILY_COUNT -> Per.DAY;
      case FLIGHT_COUNT -> Per.FLIGHT;
      default ->
          cells
              .read(
                  Field.PER,
                  text ->
                      Amounts.per(text)
                          .orElseThrow(
                              () ->
                                  new IllegalArgumentException(
                                      Messages.quote(text)
                                          + " is not a period; write day, week or flight")))
              .orElse(reading.bareCount);
    };
  }

  private Amounts.Quantity quantity(Field field) {
    return Objects.requireNonNull(stated.get(field));
  }

  /** Cells under weekdays are counts, or ticks that say on which days another count may air. */
  private void readWeekdays() {
    List<Column> columns =
        cells.table().columns().stream().filter(column -> column.weekday() != null).toList();
    List<Column> bought =
        columns.stream()
            .filter(column -> !GridCells.isUnticked(GridCells.of(cells, column).text()))
            .toList();
    if (columns.isEmpty()
        || (bought.isEmpty()
            && !stated.isEmpty()
            && stated.values().stream().anyMatch(quantity -> quantity.count() > 0))) {
      return;
    }
    boolean areTicks =
        bought.stream()
                .allMatch(column -> GridCells.isTick(GridCells.of(cells, column).text(), column))
            && (bought.stream().anyMatch(column -> !GridCells.of(cells, column).text().equals("1"))
                || Stream.of(Field.WEEKLY_COUNT, Field.DAILY_COUNT)
                    .anyMatch(
                        field ->
                            stated.containsKey(field)
                                && quantity(field).count()
                                    != (field == Field.DAILY_COUNT ? 1 : bought.size())));
    days.clear();
    bought.forEach(column -> days.add(Objects.requireNonNull(column.weekday())));
    if (!areTicks) {
      bought.forEach(
          column ->
              byWeekday.put(
                  Objects.requireNonNull(column.weekday()),
                  GridCells.of(cells, column).read(Amounts::count)));
    }
  }

  /**
   * A period that is only ticked is kept with a count of 0, and takes its count from another
   * column.
   */
  private void readPeriods(List<FlightDates.Span> periods) {
    List<Column> columns =
        cells.table().columns().stream().filter(column -> column.period() != null).toList();
    // A long grid repeats a few values, so each is parsed once.
    Map<String, OptionalInt> counts = new HashMap<>();
    for (int index = 0; index < periods.size(); index++) {
      Cell cell = GridCells.of(cells, columns.get(index));
      if (!counts.containsKey(cell.text())) {
        boolean isEmpty =
            GridCells.isUnticked(cell.text()) || HIATUS.matcher(cell.text()).matches();
        boolean isTick =
            !cell.text().equals("1") && GridCells.isTick(cell.text(), columns.get(index));
        counts.put(
            cell.text(),
            isEmpty ? OptionalInt.empty() : OptionalInt.of(isTick ? 0 : cell.read(Amounts::count)));
      }
      OptionalInt bought = counts.getOrDefault(cell.text(), OptionalInt.empty());
      if (bought.isEmpty()) {
        continue;
      }
      int count = bought.getAsInt();
      FlightDates.Span span = withinFlight(periods.get(index), cell);
      int byDays = span.days().mapToInt(day -> byWeekday.getOrDefault(day.getDayOfWeek(), 0)).sum();
      if (span.days().noneMatch(day -> days.contains(day.getDayOfWeek()))) {
        throw cell.fault("it buys units on none of the line's days; correct the cell or the days");
      }
      if (!byWeekday.isEmpty() && count > 0 && count != byDays) {
        throw cell.fault(
            "it says "
                + count
                + ", but the line's weekdays come to "
                + byDays
                + "; correct one of them");
      }
      if (byPeriod.put(span, count) != null) {
        throw cell.fault("two columns are headed " + span.first() + "; correct one of the headers");
      }
    }
  }

  private FlightDates.Span withinFlight(FlightDates.Span period, Cell cell) {
    // A start date alone tells where numbered weeks begin, and sets no end.
    if (flights.isEmpty()
        || flights.get(0).first().equals(flights.get(flights.size() - 1).last())) {
      return period;
    }
    LocalDate first = Collections.max(List.of(period.first(), flights.get(0).first()));
    LocalDate last =
        Collections.min(List.of(period.last(), flights.get(flights.size() - 1).last()));
    if (last.isBefore(first)) {
      throw cell.fault(
          "it buys units from "
              + period.first()
              + ", outside the line's flight; correct the cell or the flight");
    }
    return new FlightDates.Span(first, last);
  }
}
