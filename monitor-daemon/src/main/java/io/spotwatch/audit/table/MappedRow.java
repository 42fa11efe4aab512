package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.cell.Zones;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import java.time.ZoneId;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cell that gives each field of one row: a person's answer, its own, the one above that it
 * continues, or a fact above the table.
 */
public final class MappedRow {
  /** What a row that names no station takes from the row above, where it is silent itself. */
  private static final Set<Field> CARRIED =
      EnumSet.of(
          Field.CHANNEL,
          Field.BAND,
          Field.ADVERTISER,
          Field.CREATIVE,
          Field.LENGTH,
          Field.DAYS,
          Field.TIME_ZONE);

  private static final Pattern DITTO =
      Pattern.compile("(?i)[\"”〃]|''|ditto|do\\.|(same( as above)?|as above)");

  private final Mapping mapping;
  private final MappedTable table;
  private final Sheet.Row row;
  private final List<Sheet.Row> weekRows;
  private final Map<Field, Cell> facts;
  private final Map<Field, Cell> cells = new EnumMap<>(Field.class);
  private final Set<Field> carried = EnumSet.noneOf(Field.class);
  private final Memo<List<Object>, Object> meanings;

  MappedRow(
      Mapping mapping, MappedTable table, MappedTable.Entry entry, @Nullable MappedRow previous) {
    this.mapping = mapping;
    Allowance.checkpoint();
    this.table = table;
    row = entry.row();
    weekRows = entry.weekRows();
    facts = entry.facts();
    meanings = previous == null ? new Memo<>() : previous.meanings;
    for (Column column : table.columns()) {
      if (column.field() != null
          && column.field() != Field.IGNORE
          && !Amounts.isBlank(row.cell(column.position()))) {
        cells.put(column.field(), table.cell(row, column));
      }
    }
    if (previous != null && previous.facts.equals(facts)) {
      carryFrom(previous);
    }
    // A row's own dates or times stand alone, so that a single day is not stretched to the flight's
    // end.
    boolean hasDates = !Collections.disjoint(cells.keySet(), Field.DATING);
    boolean hasTimes = !Collections.disjoint(cells.keySet(), Field.TIMING);
    facts.forEach(
        (field, cell) -> {
          boolean isOverruled =
              (hasDates && (Field.DATING.contains(field) || field == Field.WEEKS))
                  || (hasTimes && Field.TIMING.contains(field));
          if (!isOverruled) {
            cells.putIfAbsent(field, cell);
          }
        });
    mapping.context.answers().fieldsOfCells().forEach(this::answer);
  }

  /** What a person states holds for every row, whatever the file says. */
  private void answer(Field field) {
    Answers answers = mapping.context.answers();
    cells.computeIfPresent(
        field, (any, cell) -> cell.withText(answers.meaningOf(field, cell.text())));
    answers
        .value(field)
        .ifPresent(
            value -> {
              cells
                  .keySet()
                  .removeAll(
                      switch (field) {
                        case DATES -> Field.DATING;
                        case TIME, DAYPART -> Field.TIMING;
                        case CHANNEL -> Set.of(Field.BAND);
                        default -> Set.of();
                      });
              cells.put(field, new Cell(value, "", -1, 0, field.toString()));
            });
  }

  private void carryFrom(MappedRow previous) {
    boolean continues =
        Stream.of(Field.CHANNEL, Field.LINE)
            .filter(field -> table.column(field).isPresent())
            .findFirst()
            .map(field -> !cells.containsKey(field))
            .orElse(false);
    boolean hasDates = !Collections.disjoint(cells.keySet(), Field.DATING);
    previous.cells.forEach(
        (field, above) -> {
          Cell own = cells.get(field);
          boolean isDitto = own != null && DITTO.matcher(own.text()).matches();
          boolean isSilent =
              own == null
                  && !above.equals(facts.get(field))
                  && (Field.DATING.contains(field)
                      ? !hasDates
                      : continues && CARRIED.contains(field));
          if ((isDitto || isSilent) && above.row() >= 0) {
            cells.put(field, above);
            carried.add(field);
          }
        });
  }

  /**
   * In a grid with a column for each window, the line that a row buys in each; otherwise the row
   * itself.
   */
  public List<MappedRow> byWindow() {
    List<Column> windows = table.columns().stream().filter(Column::isWindow).toList();
    if (windows.isEmpty()) {
      return List.of(this);
    }
    List<Column> bought = windows.stream().filter(this::writes).toList();
    int sum =
        bought.stream().mapToInt(column -> table.cell(row, column).read(Amounts::count)).sum();
    // The row's total tells what its counts are for.
    List<Field> totals = Field.COUNTING.stream().filter(cells::containsKey).toList();
    Field counted =
        totals.isEmpty()
            ? Field.COUNT
            : totals.stream()
                .filter(field -> read(field, Amounts::count).orElseThrow() == sum)
                .findFirst()
                .orElseThrow(
                    () ->
                        fault(
                            "the counts of its windows come to "
                                + sum
                                + ", which is none of its totals; correct the row"));
    return bought.stream()
        .map(
            column -> {
              MappedRow line =
                  new MappedRow(mapping, table, new MappedTable.Entry(row, facts, weekRows), null);
              line.cells.putAll(cells);
              line.carried.addAll(carried);
              line.cells
                  .keySet()
                  .removeIf(
                      field ->
                          Field.COUNTING.contains(field)
                              || Field.TIMING.contains(field)
                              || field == Field.COST);
              line.cells.put(counted, table.cell(row, column));
              line.cells.put(
                  Field.TIME,
                  new Cell(
                      mapping.context.answers().ofHeader(column.header()).orElse(column.header()),
                      table.tabName(),
                      table.headerRow(),
                      column.position(),
                      "header"));
              return line;
            })
        .toList();
  }

  public List<Sheet.Row> weekRows() {
    return weekRows;
  }

  public MappedTable table() {
    return table;
  }

  public Sheet.Row row() {
    return row;
  }

  public Set<Field> carried() {
    return carried;
  }

  /** Empty if the field is blank. */
  public Optional<Cell> get(Field field) {
    return Optional.ofNullable(cells.get(field));
  }

  @SuppressWarnings("unchecked") // The parser is a part of the key.
  public <T> Optional<T> read(Field field, Function<String, T> parser) {
    return get(field)
        .map(cell -> (T) meanings.get(List.of(parser, cell.text()), any -> cell.read(parser)));
  }

  /** Whether the row itself writes the field, rather than sharing it with rows above. */
  public boolean writes(Field field) {
    return table.column(field).filter(this::writes).isPresent();
  }

  public boolean writes(Column column) {
    return !Amounts.isBlank(row.cell(column.position()))
        && !table.repeatsAbove(row, column.position());
  }

  public SheetFault fault(String causeAndRemedy) {
    return new SheetFault(table.where(row.number()) + ": " + causeAndRemedy);
  }

  public void note(String remark) {
    mapping.notes.add(table.tabName(), row.number(), remark);
  }

  /** A detail that verdicts can do without is passed over, with a note, if it cannot be read. */
  public <T> Optional<T> readIfAble(Field field, Function<String, T> parser) {
    try {
      return read(field, parser);
    } catch (SheetFault unreadable) {
      String text = get(field).orElseThrow().text();
      note(
          "the "
              + field
              + " "
              + (text.startsWith("=")
                  ? "is a formula with no result"
                  : Messages.quote(text) + " could not be read")
              + ", and was not used");
      return Optional.empty();
    }
  }

  /** Its station, by the known channel's id if there is one. A band like FM is added to it. */
  public String channel() {
    KnownNames names = mapping.context.names();
    String written =
        read(Field.CHANNEL, text -> text)
            .orElseThrow(
                () ->
                    table.column(Field.CHANNEL).isPresent()
                        ? table
                            .cell(row, Field.CHANNEL)
                            .fault("the cell is empty; name the station")
                        : table.lacks(Field.CHANNEL, "NAME", mapping.context));
    Optional<String> band =
        get(Field.BAND)
            .map(Cell::text)
            // Under a title that says WAAA-TV, the rows may say only WAAA.
            .or(
                () ->
                    Optional.ofNullable(facts.get(Field.CHANNEL))
                        .map(Cell::text)
                        .filter(title -> title.startsWith(written + "-"))
                        .map(title -> title.substring(written.length() + 1)))
            .map(letters -> letters.toUpperCase(Locale.ROOT));
    return (String)
        meanings.get(
            List.of(written, band),
            any ->
                names.channel(
                    band.map(
                            letters ->
                                written
                                    + "-"
                                    + letters
                                        .replaceFirst("^[AF]$", "$0M")
                                        .replaceFirst("^T$", "TV"))
                        .filter(
                            name ->
                                !written.matches(".*[- ](AM|FM|TV|DT)")
                                    && (names.isChannel(name) || !names.isChannel(written)))
                        .orElse(written)));
  }

  /** The zone in its own cell, or else in the header of the times, like "Time (ET)". */
  public Optional<ZoneId> zone() {
    return read(Field.TIME_ZONE, Zones::parse)
        .flatMap(Function.identity())
        .or(
            () ->
                table.columns().stream()
                    .filter(column -> Field.TIMING.contains(column.field()))
                    .map(
                        column ->
                            meanings.get(
                                List.of(column.header()),
                                any ->
                                    Zones.find(
                                        column
                                            .header()
                                            .replaceFirst("^.*[ (](?=[^ (]+$)", "")
                                            .replace(")", ""))))
                    .flatMap(zone -> ((Optional<?>) zone).stream().map(ZoneId.class::cast))
                    .findFirst());
  }

  /** Its cells in the columns that have no meaning, where people write remarks. */
  public Stream<Cell> remarks() {
    return table.columns().stream()
        .filter(column -> column.isUnread() && !Amounts.isBlank(row.cell(column.position())))
        .map(column -> table.cell(row, column))
        .filter(cell -> cell.text().length() <= Cell.MAX_LENGTH);
  }
}
