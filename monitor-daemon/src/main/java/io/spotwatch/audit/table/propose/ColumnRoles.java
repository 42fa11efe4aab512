package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.GridHeaders;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.sheet.Formulas;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides what each column of a table means, from its header and its cells together. */
final class ColumnRoles {

  /** Fields whose cells can hardly be anything else, whatever more their header says. */
  private static final Set<Field> PLAIN_FROM_CELLS = EnumSet.of(Field.CREATIVE, Field.DAYPART);

  private static final Set<String> USUAL_LENGTHS =
      Set.of("", "5", "10", "15", "20", "30", "45", "60", "90", "120");

  /** Why a column may be a field, best first. */
  private enum Evidence {
    MAPPED,
    NAME_AND_CELLS,
    HINT_AND_CELLS,
    NAME,
    CELLS
  }

  private record Claim(int position, Field field, Evidence evidence, int rank) {}

  private final ReadingContext context;
  private final List<Column> columns = new ArrayList<>();

  private final List<Sheet.Row> fullRows;

  private ColumnRoles(ReadingContext context, List<Sheet.Row> rows) {
    long most = rows.stream().mapToLong(ColumnRoles::filled).max().orElse(0);
    fullRows = rows.stream().filter(row -> 2 * filled(row) > most).toList();
    this.context = context;
  }

  static List<Column> of(
      Tab tab, List<Sheet.Row> header, List<Sheet.Row> body, ReadingContext context) {
    // Headings and footnotes say nothing about the column that they happen to stand in.
    List<Sheet.Row> rows =
        body.stream().filter(row -> !GridHeaders.isWeekRow(row) && filled(row) > 1).toList();
    int width =
        Stream.concat(header.stream(), rows.stream())
            .mapToInt(row -> row.cells().size())
            .max()
            .orElse(0);
    ColumnRoles roles = new ColumnRoles(context, rows);
    IntStream.range(0, width).forEach(at -> roles.add(at, header, rows, tab.markup()));
    roles.placeGrid(header);
    roles.settle(
        roles.columns.stream()
            .filter(Column::isUnread)
            .flatMap(column -> roles.claims(column, parts(header, column.position())))
            .toList());
    return List.copyOf(roles.columns);
  }

  private static long filled(Sheet.Row row) {
    return row.cells().stream().filter(cell -> !cell.isEmpty()).count();
  }

  /** A header that its row has twice, like "Time", also has the label of its group from above. */
  private static List<String> parts(List<Sheet.Row> header, int position) {
    Sheet.Row last = header.get(header.size() - 1);
    boolean isInGroup =
        Collections.frequency(last.cells(), last.cell(position)) > 1
            && !last.cell(position).isEmpty()
            && !GridHeaders.isPart(last.cell(position));
    return header.stream()
        .flatMap(
            row ->
                IntStream.iterate(position, at -> at >= (isInGroup ? 0 : position), at -> at - 1)
                    .mapToObj(row::cell)
                    .filter(part -> !part.isEmpty())
                    .limit(1))
        .distinct()
        .toList();
  }

  private void add(int position, List<Sheet.Row> header, List<Sheet.Row> rows, Tab.Markup markup) {
    List<String> cells = rows.stream().map(row -> Formulas.unescape(row.cell(position))).toList();
    String letters = "column " + Tab.letters(position);
    String name = String.join(" ", parts(header, position)).replaceAll("\\s+", " ");
    Column left = position == 0 ? null : columns.get(position - 1);
    // A header may stand over the second half of merged cells.
    boolean headsLeft =
        left != null
            && !left.hasHeader()
            && !left.example().isEmpty()
            && !name.isEmpty()
            && cells.stream().allMatch(String::isEmpty)
            && markup.mergedAcross().contains(new Tab.Place(rows.get(0).number(), position));
    if (left != null && headsLeft) {
      columns.set(
          position - 1,
          new Column(
              position - 1, unique(name, position - 1), null, null, null, false, left.cells()));
    }
    columns.add(
        new Column(
            position,
            name.isEmpty() || headsLeft ? letters : unique(name, position),
            null,
            null,
            null,
            false,
            cells));
  }

  private String unique(String name, int position) {
    return columns.stream().anyMatch(column -> column.header().equals(name))
            && !GridHeaders.isPart(name)
        ? name + " (column " + Tab.letters(position) + ")"
        : name;
  }

  private Optional<String> answerFor(Column column) {
    return context
        .answers()
        .ofHeader("column " + Tab.letters(column.position()))
        .or(() -> context.answers().ofHeader(column.header()));
  }

  private Optional<Field> statedField(Column column) {
    return answerFor(column)
        .flatMap(
            meaning ->
                Stream.of(Field.values())
                    .filter(field -> field.toString().equals(meaning))
                    .findFirst());
  }

  /**
   * Finds the columns of counts for a weekday, a period or a window. An answer stands for such a
   * column's header.
   */
  private void placeGrid(List<Sheet.Row> header) {
    GridHeaders grid = new GridHeaders(header, columns.size());
    for (Column column : List.copyOf(columns)) {
      if (statedField(column).isEmpty() && context.vocabulary().equals(Vocabulary.ORDER)) {
        Optional<String> stated = answerFor(column);
        Column placed =
            stated
                .map(
                    text ->
                        new GridHeaders(
                            List.of(
                                new Sheet.Row(
                                    0,
                                    Stream.concat(
                                            Collections.nCopies(column.position(), "").stream(),
                                            Stream.of(text))
                                        .toList())),
                            columns.size()))
                .orElse(grid)
                .place(column);
        String window = stated.orElse(column.header());
        columns.set(
            column.position(),
            placed.isUnread() && isWindowOfCounts(window, column)
                ? new Column(
                    column.position(), column.header(), null, null, null, true, column.cells())
                : placed);
      }
    }
  }

  /** A column headed like "6a-10a" or "Morning", with counts under it. */
  private boolean isWindowOfCounts(String header, Column column) {
    return header.length() > 2
        && Shape.WINDOW.fits(header, context)
        && Shape.COUNT.fitsMost(column.cells(), context)
        && !Vocabulary.isBeside(header)
        && !header.matches("(?i)all|any|\\p{L}* ?[1-9]\\d ?- ?\\d\\d");
  }

  private Stream<Claim> claims(Column column, List<String> parts) {
    Optional<Field> stated = statedField(column);
    if (stated.isPresent()) {
      return Stream.of(new Claim(column.position(), stated.get(), Evidence.MAPPED, 0));
    }
    String header =
        column.hasHeader() ? column.header().replaceFirst(" \\(column \\w+\\)$", "") : "";
    List<String> spellings = new ArrayList<>(List.of(header, Cell.withoutRemark(header)));
    if (parts.size() > 1) {
      spellings.addAll(List.of(parts.get(parts.size() - 1), parts.get(0)));
    }
    // "Jours / Days" says the same in two languages.
    spellings.addAll(List.of(header.split(" / ")));
    List<String> keys = spellings.stream().map(Vocabulary::key).distinct().toList();
    List<Claim> claims = new ArrayList<>();
    for (Field field : context.vocabulary().fields()) {
      boolean isBeside = Vocabulary.isBeside(header) && !PLAIN_FROM_CELLS.contains(field);
      for (int spelling = 0; spelling < keys.size(); spelling++) {
        String key = keys.get(spelling);
        int name = context.vocabulary().nameRank(field, key);
        int hint =
            isBeside || key.matches("no[tn]?(?!of)\\D.*")
                ? -1
                : context.vocabulary().hintRank(field, key);
        boolean fits = (name >= 0 || hint >= 0) && fits(field, column);
        if (name >= 0 || fits) {
          claims.add(
              new Claim(
                  column.position(),
                  field,
                  name < 0
                      ? Evidence.HINT_AND_CELLS
                      : fits ? Evidence.NAME_AND_CELLS : Evidence.NAME,
                  100 * spelling + (name < 0 ? hint : name)));
        }
      }
      if (needsNoHeader(field, column)) {
        claims.add(new Claim(column.position(), field, Evidence.CELLS, 0));
      }
    }
    return claims.stream();
  }

  /** The sparse rows of a summary below the table must not outvote its few lines. */
  private boolean fits(Field field, Column column) {
    return context.fitsMost(field, column)
        || context
            .vocabulary()
            .shape(field)
            .fitsMost(fullRows.stream().map(row -> row.cell(column.position())).toList(), context);
  }

  private boolean needsNoHeader(Field field, Column column) {
    return switch (field) {
      case CHANNEL, CREATIVE, TIME_ZONE -> context.fitsMost(field, column);
      case LENGTH ->
          context.vocabulary().equals(Vocabulary.LOG)
              && !column.hasHeader()
              && !column.example().isEmpty()
              && column.cells().stream().allMatch(USUAL_LENGTHS::contains);
      default -> false;
    };
  }

  private void settle(List<Claim> found) {
    // A log that has a header twice gives what was scheduled, and then what aired.
    int direction = context.vocabulary().equals(Vocabulary.LOG) ? -1 : 1;
    List<Claim> claims =
        found.stream()
            .sorted(
                Comparator.comparing(Claim::evidence)
                    .thenComparingInt(Claim::rank)
                    .thenComparingInt(claim -> direction * claim.position))
            .toList();
    Set<Field> taken = EnumSet.noneOf(Field.class);
    List<Claim> totals = claims.stream().filter(claim -> isBareTotal(claim, claims)).toList();
    claims.stream()
        .filter(claim -> !totals.contains(claim))
        .forEach(claim -> give(claim.position, claim.field, taken));
    totals.forEach(
        claim ->
            give(
                claim.position,
                isMoney(columns.get(claim.position), taken) ? Field.COST : Field.FLIGHT_COUNT,
                taken));
  }

  private void give(int position, Field field, Set<Field> taken) {
    if (columns.get(position).isUnread() && (field == Field.IGNORE || taken.add(field))) {
      columns.set(position, columns.get(position).as(field));
    }
  }

  /** A header like "Total" may be of units or of money. */
  private static boolean isBareTotal(Claim claim, List<Claim> claims) {
    return claim.evidence == Evidence.HINT_AND_CELLS
        && Stream.of(Field.COST, Field.FLIGHT_COUNT)
            .allMatch(
                field ->
                    claims.stream()
                        .anyMatch(
                            other ->
                                other.position == claim.position
                                    && other.field == field
                                    && other.evidence == claim.evidence));
  }

  private boolean isMoney(Column total, Set<Field> taken) {
    if (taken.contains(Field.FLIGHT_COUNT) || taken.contains(Field.COST)) {
      return !taken.contains(Field.COST);
    }
    return columns.stream()
        .filter(column -> column.field() == Field.RATE)
        .anyMatch(
            rate ->
                IntStream.range(0, total.cells().size())
                    .filter(
                        row ->
                            Shape.MONEY.fits(rate.cells().get(row), context)
                                && Shape.MONEY.fits(total.cells().get(row), context))
                    .allMatch(
                        row -> {
                          BigDecimal amount = Amounts.money(total.cells().get(row));
                          BigDecimal price = Amounts.money(rate.cells().get(row));
                          return amount.signum() == 0
                              || (price.signum() > 0 && amount.remainder(price).signum() == 0);
                        }));
  }
}
