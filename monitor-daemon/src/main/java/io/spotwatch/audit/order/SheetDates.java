package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Dates;
import java.time.LocalDate;
import java.time.Year;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all the dates of a file share: the order of day and month, and the year of those that lack
 * one.
 */
final class SheetDates {
  private static final Pattern YEAR = Pattern.compile("(?<![\\d#-])20[2-9]\\d(?![\\d-])");

  private final FlightDates dates;
  private final LocalDate near;
  private final Notes notes;
  private final IdentityHashMap<OrderTable, Map<Optional<LocalDate>, List<FlightDates.Span>>>
      periods = new IdentityHashMap<>();

  SheetDates(List<OrderTable> tables, List<String> titles, ReadingContext context, Notes notes) {
    this.notes = notes;
    List<GridCalendar> grids = tables.stream().map(GridCalendar::new).toList();
    List<String> cells =
        Stream.concat(
                tables.stream().flatMap(SheetDates::dateCells),
                grids.stream().flatMap(GridCalendar::dateCells))
            .distinct()
            .toList();
    LocalDate today = context.today();
    // A year in the title moves "today" into that year.
    near =
        titles.stream()
            .flatMap(title -> YEAR.matcher(title).results())
            .map(year -> Year.of(Integer.parseInt(year.group())))
            .map(
                year ->
                    Collections.min(
                        List.of(
                            Collections.max(List.of(today, year.atDay(1))),
                            year.atDay(year.length()))))
            .findFirst()
            .orElse(today);
    Function<Dates.@Nullable Order, FlightDates> inOrder =
        order -> FlightDates.among(cells, order, context);
    List<Dates.Order> even =
        Stream.of(Dates.Order.values())
            .filter(
                order ->
                    grids.stream().anyMatch(grid -> grid.stepsEvenly(inOrder.apply(order), near)))
            .toList();
    Dates.Order stated = context.conventions().dateOrder();
    dates = inOrder.apply(stated == null && even.size() == 1 ? even.get(0) : stated);
  }

  FlightDates dates() {
    return dates;
  }

  LocalDate near() {
    return near;
  }

  /**
   * The days of each column of a table's grid, for a line whose flight starts on a day, if it says.
   */
  List<FlightDates.Span> periods(OrderTable table, @Nullable LocalDate flightStart) {
    return periods
        .computeIfAbsent(table, any -> new HashMap<>())
        .computeIfAbsent(
            Optional.ofNullable(flightStart),
            any -> {
              GridCalendar grid = new GridCalendar(table);
              List<FlightDates.Span> spans =
                  grid.spans(dates, flightStart == null ? near : flightStart, flightStart);
              if (!spans.isEmpty()) {
                FlightDates.Span first = spans.get(0);
                long length = first.days().limit(8).count();
                notes.add(
                    Cell.inTab(
                        table.tabName(),
                        "the columns from "
                            + Messages.quote(grid.columns().get(0).header())
                            + " on were read as "
                            + (length == 1 ? "days" : length <= 7 ? "weeks" : "periods")
                            + ", from "
                            + Weekdays.describe(Set.of(first.first().getDayOfWeek()))
                            + " "
                            + first.first()
                            + " to "
                            + spans.get(spans.size() - 1).last()));
              }
              return spans;
            });
  }

  private static Stream<String> dateCells(OrderTable table) {
    Predicate<@Nullable Field> isDate =
        field ->
            OrderTable.DATES.contains(field) || field == Field.SKIP || field == Field.SKIP_WEEKS;
    return Stream.concat(
        table.columns().stream()
            .filter(column -> isDate.test(column.field()))
            .flatMap(column -> column.cells().stream()),
        table.entries().stream()
            .flatMap(entry -> entry.facts().entrySet().stream())
            .filter(fact -> isDate.test(fact.getKey()))
            .map(fact -> fact.getValue().text()));
  }
}
