package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;

/** Settles what a sheet's counts are for, by its own totals, and says how. */
final class CountSettler {
  /**
   * The manual's reading comes first, and another is taken only where the sheet's totals bear it
   * out better.
   */
  private static final List<Counts.Reading> READINGS =
      Stream.of(false, true)
          .flatMap(
              costIsRate ->
                  Stream.of(false, true)
                      .flatMap(
                          fromStart ->
                              Stream.of(Schedule.Per.DAY, Schedule.Per.FLIGHT, Schedule.Per.WEEK)
                                  .map(per -> new Counts.Reading(per, fromStart, costIsRate))))
          .toList();

  private final List<OrderTable> tables;
  private final ReadingContext context;
  private final Notes notes;

  CountSettler(List<OrderTable> tables, ReadingContext context, Notes notes) {
    this.tables = tables;
    this.context = context;
    this.notes = notes;
  }

  /** The rows under the reading that the totals bear out best. */
  List<Totals.Bought> settle(
      List<LineReader.Draft> drafts, List<Map.Entry<Field, Cell>> statedTotals) {
    Function<Counts.Reading, List<Totals.Bought>> rowsOf =
        reading -> drafts.stream().map(draft -> Totals.Bought.of(draft, reading)).toList();
    boolean looksLikeRate = tables.stream().allMatch(CountSettler::hasPriceBeforeCounts);
    List<Counts.Reading> readings =
        READINGS.stream()
            .sorted(Comparator.comparing(reading -> reading.costIsRate() != looksLikeRate))
            .toList();
    Counts.Reading chosen = readings.get(0);
    List<Totals.Bought> rows = rowsOf.apply(chosen);
    Totals totals = new Totals(rows, tables, statedTotals, context);
    for (Counts.Reading reading : readings.subList(1, readings.size())) {
      if (!totals.contradictions.isEmpty() || !totals.differences.isEmpty()) {
        List<Totals.Bought> otherRows = rowsOf.apply(reading);
        Totals other = new Totals(otherRows, tables, statedTotals, context);
        if (other.fitsBetterThan(totals)) {
          chosen = reading;
          rows = otherRows;
          totals = other;
        }
      }
    }
    if (!totals.contradictions.isEmpty()) {
      throw new SheetFault(
          totals.contradictions.get(0).getMessage()
              + "; correct the sheet, or set that column aside with "
              + context.howToMap("HEADER", Field.IGNORE));
    }
    Counts.Reading best = chosen;
    Totals bestTotals = totals;
    long units = units(rows);
    // The totals show what a bare count is for only if every other meaning fits them worse.
    BooleanSupplier isBorneOut =
        () ->
            Stream.of(Schedule.Per.values())
                .map(
                    per ->
                        rowsOf.apply(
                            new Counts.Reading(per, best.weeksFromStart(), best.costIsRate())))
                .allMatch(
                    other ->
                        units(other) == units
                            || bestTotals.fitsBetterThan(
                                new Totals(other, tables, statedTotals, context)));
    explain(chosen, rows, totals, isBorneOut);
    totals.remarks.forEach(notes::add);
    totals.differences.forEach(notes::add);
    return rows;
  }

  /** A line's total follows what it sums, so a bare Cost or Gross before the counts is a price. */
  private static boolean hasPriceBeforeCounts(OrderTable table) {
    return table
        .column(Field.COST)
        .filter(cost -> Field.key(cost.header()).matches("(gross|net)?(cost)?(money)?"))
        .filter(
            cost ->
                table.columns().subList(0, cost.position()).stream()
                    .noneMatch(
                        column -> column.isInGrid() || OrderTable.COUNTS.contains(column.field())))
        .isPresent();
  }

  private void explain(
      Counts.Reading reading, List<Totals.Bought> rows, Totals totals, BooleanSupplier isBorneOut) {
    if (reading.weeksFromStart()) {
      notes.add(
          "weeks were counted from each line's first day, and not from Monday, as the totals show");
    }
    if (rows.stream()
        .anyMatch(row -> row.draft().cost() != null && row.draft().line().rate() == null)) {
      notes.add(
          "where there is no rate, the cost was read as that of "
              + (reading.costIsRate()
                  ? "one unit"
                  : "the whole line; if it is for one unit, map its column to rate"));
    }
    Counts.Reading asFlight = new Counts.Reading(Schedule.Per.FLIGHT, false, false);
    Optional<RowCells> bare =
        rows.stream()
            .filter(
                row ->
                    row.draft().counts().hasBareCount()
                        && !row.draft().isLeftOut()
                        && row.draft().line().schedule().units()
                            != row.draft().counts().schedule(asFlight).units())
            .map(row -> row.draft().cells())
            .findFirst();
    if (bare.isEmpty()) {
      return;
    }
    OrderTable table = bare.get().table();
    String header = table.column(Field.COUNT).map(Column::header).orElse("");
    String counts = header.isEmpty() ? "each count" : "the column " + Messages.quote(header);
    if (isBorneOut.getAsBoolean()) {
      notes.add(
          counts
              + " was read as for "
              + (reading.bareCount() == Schedule.Per.FLIGHT
                  ? "the whole flight"
                  : "each " + reading.bareCount().name().toLowerCase(Locale.ROOT))
              + ", as the totals show");
      return;
    }
    if (!context.isFirstEdition()) {
      throw bare.get()
          .fault(
              "the sheet does not show whether "
                  + counts
                  + " is for a day, a week or the flight"
                  + (totals.differences.isEmpty() ? "" : ", and its totals fit none of them")
                  + "; "
                  + (header.isEmpty()
                      ? "add a \"per\" column"
                      : "say which with "
                          + context.howToMap(header, Field.FLIGHT_COUNT)
                          + ", =weeklyCount or =dailyCount"));
    }
  }

  static long units(List<Totals.Bought> rows) {
    return rows.stream()
        .filter(row -> !row.draft().isLeftOut())
        .mapToLong(Totals.Bought::units)
        .sum();
  }
}
