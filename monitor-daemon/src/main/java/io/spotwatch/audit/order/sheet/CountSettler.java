package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Per;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.io.Messages;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Proposes what a sheet's counts are for, where nobody has said: whatever its own totals bear out
 * best.
 */
record CountSettler(Mapping mapping, List<LineReader.Draft> drafts) {
  List<Totals.Bought> settle() {
    Totals best = null;
    for (Counts.Reading reading : readings()) {
      Totals tried =
          best == null || best.misfit() > 0 ? new Totals(drafts, reading, mapping) : best;
      best = best == null || tried.misfit() < best.misfit() ? tried : best;
    }
    if (!Objects.requireNonNull(best).contradictions.isEmpty()) {
      throw new SheetFault(
          best.contradictions.get(0).getMessage()
              + "; correct the sheet, or set that column aside with "
              + mapping.context.howToMap("HEADER", Field.IGNORE));
    }
    if (best.reading.weeksFromStart()) {
      conclude(
          Field.WEEK_START,
          "each line's first day",
          "weeks were counted from each line's first day, and not from Monday");
    }
    if (drafts.stream().anyMatch(draft -> draft.cost() != null && draft.line().rate() == null)) {
      mapping.notes.add(
          "where there is no rate, the cost was read as that of "
              + (best.reading.costIsRate()
                  ? "one unit"
                  : "the whole line; if it is for one unit, map its column to rate"));
    }
    settleBareCount(best);
    best.differences.forEach(mapping.notes::add);
    return best.rows;
  }

  /**
   * The manual's comes first. A line's total follows what it sums, so a bare Cost or Gross before
   * the counts is a price.
   */
  private List<Counts.Reading> readings() {
    boolean isPrice =
        mapping.tables.stream()
            .allMatch(
                table ->
                    table
                        .column(Field.COST)
                        .filter(
                            cost ->
                                Vocabulary.key(cost.header()).matches("(gross|net)?(cost)?(money)?")
                                    && mapping.context.answers().ofHeader(cost.header()).isEmpty())
                        .filter(
                            cost ->
                                table.columns().subList(0, cost.position()).stream()
                                    .noneMatch(
                                        column ->
                                            column.isInGrid()
                                                || Field.COUNTING.contains(column.field())))
                        .isPresent());
    return Stream.of(isPrice, !isPrice)
        .flatMap(
            costIsRate ->
                Stream.of(false, true)
                    .flatMap(
                        fromStart ->
                            Stream.of(Per.DAY, Per.FLIGHT, Per.WEEK)
                                .map(per -> new Counts.Reading(per, fromStart, costIsRate))))
        .toList();
  }

  /** The totals show what a bare count is for only if every other meaning fits them worse. */
  private void settleBareCount(Totals best) {
    MappedRow bare =
        drafts.stream()
            .filter(
                draft ->
                    draft.counts().hasBareCount()
                        && draft.line().schedule().units()
                            != draft
                                .counts()
                                .schedule(new Counts.Reading(Per.FLIGHT, false, false))
                                .units())
            .map(LineReader.Draft::cells)
            .findFirst()
            .orElse(null);
    if (bare == null) {
      return;
    }
    String counts =
        bare.table()
            .column(Field.COUNT)
            .map(column -> "the column " + Messages.quote(column.header()))
            .orElse("each count");
    String per = best.reading.bareCount().name().toLowerCase(Locale.ROOT);
    if (Stream.of(Per.values())
        .map(
            other ->
                new Totals(
                    drafts,
                    new Counts.Reading(
                        other, best.reading.weeksFromStart(), best.reading.costIsRate()),
                    mapping))
        .allMatch(other -> other.units() == best.units() || best.misfit() < other.misfit())) {
      conclude(
          Field.PER,
          per,
          counts
              + " was read as for "
              + (best.reading.bareCount() == Per.FLIGHT ? "the whole " : "each ")
              + per);
    } else if (!mapping.context.isFirstEdition()) {
      throw bare.fault(
          "the sheet does not show whether "
              + counts
              + " is for a day, a week or the flight"
              + (best.differences.isEmpty() ? "" : ", and its totals fit none of them")
              + "; say which with "
              + mapping.context.howToState(Field.PER, "flight")
              + ", =week or =day");
    }
  }

  private void conclude(Field field, String value, String words) {
    mapping.conclusions.add(new Reading.Value(field.toString(), value, "the totals"));
    mapping.notes.add(words + ", as the totals show");
  }
}
