package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.base.io.Messages;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a file's tables mean: where they are, what each column and row is, and the values that stand
 * outside them.
 */
public final class Mapping {
  private static final int MAX_LISTED = 50;

  public final ReadingContext context;
  public final Notes notes = new Notes();
  public final Legend legend = new Legend();
  public final List<MappedTable> tables = new ArrayList<>();

  /** The text above the tables, in which a year may stand. */
  public final List<String> titles = new ArrayList<>();

  /** Totals that stand under a label, and not in a row of sums. */
  public final List<Cell> statedTotals = new ArrayList<>();

  /** What was concluded from the file as a whole, such as what a count is for. */
  public final List<Reading.Value> conclusions = new ArrayList<>();

  public Mapping(ReadingContext context) {
    this.context = context;
  }

  /**
   * Keeps the tables that say the most, since a summary beside them would count their spots twice.
   */
  public void keepMostDetailed(
      ToIntFunction<MappedTable> detail, Function<MappedTable, String> whatItLacks) {
    ToIntFunction<MappedTable> rank =
        table -> table.entries().isEmpty() ? -1 : detail.applyAsInt(table);
    int most = tables.stream().mapToInt(rank).max().orElse(0);
    for (MappedTable table : tables) {
      if (rank.applyAsInt(table) < most
          && !(table.entries().isEmpty() && table.totals().isEmpty())) {
        notes.add(
            table.where(table.headerRow())
                + ": the table under this header was not used, as it has "
                + whatItLacks.apply(table));
      }
    }
    tables.removeIf(table -> rank.applyAsInt(table) < most);
    tables.forEach(this::nameUnusedColumns);
  }

  /** The rows of a table that stand, in order. The others are named in a note. */
  public void forEachRow(MappedTable table, Consumer<MappedRow> action) {
    MappedRow row = null;
    for (MappedTable.Entry entry : table.entries()) {
      row = new MappedRow(this, table, entry, row);
      MappedRow current = row;
      RowStatus.whyLeftOut(row, context)
          .ifPresentOrElse(
              why -> current.note(why + ", and left out"), () -> action.accept(current));
    }
  }

  /** What the file itself says for a field, in any row. */
  public Stream<String> written(Field field) {
    return tables.stream()
        .flatMap(
            table ->
                Stream.concat(
                    table.column(field).stream().flatMap(column -> column.cells().stream()),
                    facts(table)
                        .filter(fact -> fact.getKey() == field)
                        .map(fact -> fact.getValue().text())))
        .filter(text -> !Amounts.isBlank(text))
        .distinct();
  }

  public Reading reading(@Nullable String fault) {
    return new Reading(columns(), values(), notes.toList(), fault);
  }

  private void nameUnusedColumns(MappedTable table) {
    for (Column column : table.columns()) {
      boolean isUsed = !column.isUnread() && column.field() != Field.IGNORE;
      if (!column.example().isEmpty()
          && (!isUsed || table.tab().markup().hiddenPositions().contains(column.position()))) {
        notes.add(
            Cell.inTab(
                table.tabName(),
                "the column "
                    + Messages.quote(column.header())
                    + (isUsed ? " is hidden, but was read" : " was not used")));
      }
    }
  }

  private List<Reading.ColumnUse> columns() {
    Map<String, Reading.ColumnUse> byHeader = new LinkedHashMap<>();
    tables.stream()
        .flatMap(table -> table.columns().stream())
        .filter(column -> !column.example().isEmpty() || column.hasHeader())
        .forEach(
            column ->
                byHeader.putIfAbsent(
                    column.header(),
                    new Reading.ColumnUse(column.header(), column.example(), column.readAs())));
    written(Field.STATUS)
        .filter(context.vocabulary()::isUnknown)
        .limit(MAX_LISTED)
        .forEach(
            status -> {
              String question = Answers.question(Field.STATUS, status);
              byHeader.put(
                  question,
                  new Reading.ColumnUse(
                      question,
                      status,
                      context
                          .answers()
                          .ofCells(Field.STATUS)
                          .get(status.toLowerCase(Locale.ROOT))));
            });
    return List.copyOf(byHeader.values());
  }

  private List<Reading.Value> values() {
    Answers answers = context.answers();
    Stream<Reading.Value> stated =
        answers.fieldsOfCells().stream()
            .filter(field -> field != Field.STATUS)
            .flatMap(
                field ->
                    answers.ofCells(field).entrySet().stream()
                        .map(
                            cell ->
                                new Reading.Value(
                                    cell.getKey().isEmpty()
                                        ? field.toString()
                                        : Answers.question(field, cell.getKey()),
                                    cell.getValue(),
                                    "stated")));
    Stream<Reading.Value> places =
        tables.stream()
            .flatMap(
                table ->
                    Stream.of(
                        Map.entry(Field.TAB, table.tabName()),
                        Map.entry(Field.HEADER_ROW, "" + table.headerRow())))
            .filter(
                place -> !place.getValue().matches("0?") && answers.value(place.getKey()).isEmpty())
            .map(place -> new Reading.Value(place.getKey().toString(), place.getValue(), "found"));
    Stream<Reading.Value> found =
        tables.stream()
            .flatMap(Mapping::facts)
            .filter(fact -> answers.value(fact.getKey()).isEmpty())
            .map(
                fact ->
                    new Reading.Value(
                        fact.getKey().toString(),
                        fact.getValue().text(),
                        fact.getValue().row() < 0
                            ? "the file's name"
                            : fact.getValue().where().replaceFirst(" \\([^(]*\\)$", "")));
    return Stream.of(stated, places, conclusions.stream(), found)
        .flatMap(values -> values)
        .distinct()
        .limit(MAX_LISTED)
        .toList();
  }

  private static Stream<Map.Entry<Field, Cell>> facts(MappedTable table) {
    return table.entries().stream()
        .map(MappedTable.Entry::facts)
        .distinct()
        .flatMap(facts -> facts.entrySet().stream());
  }
}
