package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.Notes;
import io.spotwatch.audit.table.ReadingContext;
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
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all the dates of a file share: the order of day and month, and the year of those that lack
 * one.
 */
final class SheetDates {
  private static final Pattern YEAR = Pattern.compile("(?<![\\d#-])20[2-9]\\d(?![\\d-])");

  private final ReadingContext context;
  private final FlightDates dates;
  private final LocalDate near;
  private final Notes notes;
  private final IdentityHashMap<MappedTable, Map<Optional<LocalDate>, List<FlightDates.Span>>>
      periods = new IdentityHashMap<>();

  SheetDates(Mapping mapping) {
    context = mapping.context;
    notes = mapping.notes;
    List<GridCalendar> grids = mapping.tables.stream().map(GridCalendar::new).toList();
    List<String> cells =
        Stream.concat(
                Stream.concat(Field.DATING.stream(), Stream.of(Field.SKIP, Field.SKIP_WEEKS))
                    .flatMap(
                        field ->
                            Stream.concat(
                                mapping.written(field),
                                context.answers().ofCells(field).values().stream())),
                grids.stream().flatMap(GridCalendar::dateCells))
            .toList();
    // A year that is stated or stands in the title moves "today" into it. A grid's own dates are
    // better.
    LocalDate today = context.today();
    Function<Stream<String>, Optional<LocalDate>> inYearOf =
        texts ->
            texts
                .flatMap(text -> YEAR.matcher(text).results())
                .map(year -> Year.of(Integer.parseInt(year.group())))
                .map(
                    year ->
                        Collections.min(
                            List.of(
                                Collections.max(List.of(today, year.atDay(1))),
                                year.atDay(year.length()))))
                .findFirst();
    near =
        inYearOf
            .apply(context.answers().value(Field.YEAR).stream())
            .map(day -> day.withDayOfYear(183))
            .or(
                () ->
                    grids.stream()
                        .flatMap(GridCalendar::dateCells)
                        .filter(text -> text.matches("20\\d\\d-\\d\\d-\\d\\d"))
                        .flatMap(text -> FlightDates.spansIn(text).stream())
                        .map(FlightDates.Span::first)
                        .findFirst())
            .or(() -> inYearOf.apply(mapping.titles.stream()))
            .orElse(today);
    Function<Dates.@Nullable Order, FlightDates> inOrder = order -> context.dates(cells, order);
    List<Dates.Order> even =
        Stream.of(Dates.Order.values())
            .filter(
                order ->
                    grids.stream().anyMatch(grid -> grid.stepsEvenly(inOrder.apply(order), near)))
            .toList();
    Dates.Order stated = context.conventions().dateOrder();
    dates = inOrder.apply(stated == null && even.size() == 1 ? even.get(0) : stated);
  }

  ReadingContext context() {
    return context;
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
  List<FlightDates.Span> periods(MappedTable table, @Nullable LocalDate flightStart) {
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
}
