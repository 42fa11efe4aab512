package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a row's flights, and the days that they skip. */
final class RowDates {
  private static final int MAX_DAYS = 3 * 366;

  private RowDates() {}

  /** Empty if the row has no dates. */
  static List<FlightDates.Span> flights(MappedRow cells, FlightDates dates, LocalDate near) {
    List<FlightDates.Span> flights = new ArrayList<>();
    Integer weeks = cells.read(Field.WEEKS, Amounts::count).orElse(null);
    Field field =
        Stream.of(Field.START_DATE, Field.WEEK_OF, Field.WEEK_ENDING, Field.DATES)
            .filter(candidate -> cells.get(candidate).isPresent())
            .findFirst()
            .orElse(null);
    if (field == null) {
      if (cells.get(Field.END_DATE).isPresent()) {
        throw cells.fault(
            "the line has an end date but no start date; add a \"startDate\" column, or fill it in");
      }
      return flights;
    }
    Cell cell = cells.get(field).orElseThrow();
    List<FlightDates.Span> written = cell.read(text -> dates.spans(text, near));
    for (FlightDates.Span span : written) {
      LocalDate first = field == Field.WEEK_ENDING ? span.last().minusDays(6) : span.first();
      Optional<Cell> end = cells.get(Field.END_DATE).filter(any -> written.size() == 1);
      boolean runsForWeeks =
          span.first().equals(span.last())
              && (field == Field.WEEK_OF || weeks != null)
              && field != Field.WEEK_ENDING;
      LocalDate last =
          end.map(endCell -> endCell.read(text -> dates.endDate(text, first)))
              .orElse(
                  runsForWeeks
                      ? first
                          .plusWeeks(weeks == null || written.size() > 1 ? 1 : weeks)
                          .minusDays(1)
                      : span.last());
      flights.add(checked(new FlightDates.Span(first, last), end.orElse(cell)));
    }
    return flights;
  }

  static Set<LocalDate> skipped(MappedRow cells, FlightDates dates, FlightDates.Span extent) {
    Set<LocalDate> skipped = new HashSet<>();
    for (Field field : List.of(Field.SKIP, Field.SKIP_WEEKS)) {
      cells
          .get(field)
          .filter(cell -> !cell.text().equalsIgnoreCase("none"))
          .ifPresent(
              cell ->
                  cell.read(text -> dates.spans(text, extent.first().plusDays(150)))
                      .forEach(
                          span ->
                              checked(
                                      field == Field.SKIP || span.last().isAfter(span.first())
                                          ? span
                                          : new FlightDates.Span(
                                              span.first(), span.first().plusDays(6)),
                                      cell)
                                  .days()
                                  .forEach(skipped::add)));
    }
    return skipped;
  }

  static FlightDates.Span checked(FlightDates.Span span, Cell cell) {
    if (span.last().isBefore(span.first())
        || span.last().isAfter(span.first().plusDays(MAX_DAYS))) {
      throw cell.fault(
          "the line runs from "
              + span.first()
              + " to "
              + span.last()
              + "; it must end after it starts, and within three years");
    }
    return span;
  }
}
