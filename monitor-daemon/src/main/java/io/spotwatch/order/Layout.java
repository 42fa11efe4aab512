package io.spotwatch.order;

import io.spotwatch.io.Messages;
import io.spotwatch.sheet.Sheet;
import io.spotwatch.sheet.Tab;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes a file's tabs apart into tables, and names every tab and row that is in none. */
final class Layout {
  private static final Pattern UNNAMED_TAB =
      Pattern.compile("(?i)(sheet|tabelle|feuil|hoja|page) ?\\d*");
  private static final int MAX_HEADING_LENGTH = 40;
  private static final int MAX_OTHER_ROWS = 3000;
  private static final int MAX_TABLES = 500;

  private final ReadingContext context;
  private final Notes notes;
  private final HeaderRows headers;
  private final Facts reader;
  private final Legend legend = new Legend();
  private final List<OrderTable> tables = new ArrayList<>();

  /** The text above the tables, in which a year may stand. */
  private final List<String> titles = new ArrayList<>();

  /** Totals that stand under a label, with the tab that they are on. */
  private final List<Map.Entry<Field, Cell>> statedTotals = new ArrayList<>();

  private Map<Field, Cell> facts = Map.of();

  /**
   * Whether a heading has named a station, so that the next heading may name one that is not known.
   */
  private boolean stationsAreHeadings;

  private int otherRows;

  Layout(ReadingContext context, Notes notes) {
    this.context = context;
    this.notes = notes;
    headers = new HeaderRows(context);
    reader = new Facts(context);
  }

  void read(List<Tab> all) {
    List<Tab> tabs =
        all.stream().map(Layout::withoutRules).filter(tab -> !tab.rows().isEmpty()).toList();
    tabs.stream()
        .filter(Tab::hidden)
        .forEach(
            tab -> notes.add("the hidden tab " + Messages.quote(tab.name()) + " was left out"));
    tabs.stream()
        .filter(tab -> !tab.hidden() && RowStatus.cancels(tab.name()))
        .forEach(
            tab ->
                notes.add("the tab " + Messages.quote(tab.name()) + " was left out, as cancelled"));
    IdentityHashMap<Tab, List<HeaderRows.Band>> bands = new IdentityHashMap<>();
    List<Tab> visible =
        tabs.stream().filter(tab -> !tab.hidden() && !RowStatus.cancels(tab.name())).toList();
    visible.forEach(tab -> bands.put(tab, headers.in(tab.rows())));
    if (!visible.isEmpty() && bands.values().stream().allMatch(List::isEmpty)) {
      bands.put(visible.get(0), List.of(headers.likeliest(visible.get(0).rows())));
    }
    if (bands.values().stream().mapToInt(List::size).sum() > MAX_TABLES) {
      throw new SheetFault(
          "there are more tables than the limit of " + MAX_TABLES + "; split the sheet");
    }
    Map<Field, Cell> cover = Map.of();
    for (Tab tab : visible) {
      String name = tabs.size() > 1 ? tab.name() : "";
      List<HeaderRows.Band> own = Objects.requireNonNull(bands.get(tab));
      facts = cover;
      stationsAreHeadings = false;
      if (own.isEmpty()) {
        cover = readCover(tab, name, tables.isEmpty());
      } else {
        readTab(
            tab, name, own, bands.values().stream().filter(list -> !list.isEmpty()).count() > 1);
      }
    }
  }

  /** A row of dashes only underlines. */
  private static Tab withoutRules(Tab tab) {
    return new Tab(
        tab.name(),
        tab.hidden(),
        tab.separator(),
        tab.rows().stream()
            .filter(row -> !row.cells().stream().allMatch(cell -> cell.matches("[-=_*]*")))
            .toList(),
        tab.markup());
  }

  Legend legend() {
    return legend;
  }

  List<OrderTable> tables() {
    return tables;
  }

  List<String> titles() {
    return titles;
  }

  List<Map.Entry<Field, Cell>> statedTotals() {
    return statedTotals;
  }

  /** A tab that comes before all tables may say what holds for them. */
  private Map<Field, Cell> readCover(Tab tab, String name, boolean isFirst) {
    Map<Field, Cell> before = facts;
    for (Sheet.Row row : tab.rows().subList(0, Math.min(tab.rows().size(), Sheet.MAX_TITLE_ROWS))) {
      List<Cell> cells = Cell.filledIn(tab, name, row);
      cells.forEach(cell -> legend.learn(cell.text(), context));
      Map<Field, Cell> found = reader.read(cells).facts();
      found.keySet().removeIf(field -> !isFirst || field == Field.CREATIVE || field == Field.RATE);
      learn(found);
    }
    List<String> used =
        facts.keySet().stream()
            .filter(field -> !Objects.equals(facts.get(field), before.get(field)))
            .map(Field::toString)
            .toList();
    notes.add(
        "the tab "
            + Messages.quote(tab.name())
            + " has no order lines, and was not used"
            + (used.isEmpty() ? "" : " but for its " + String.join(", ", used)));
    return facts;
  }

  private void readTab(Tab tab, String name, List<HeaderRows.Band> bands, boolean isOneOfSeveral) {
    Cell tabName = new Cell(tab.name(), name, 0, 0, "");
    Map<Field, Cell> inName = reader.read(List.of(tabName)).facts();
    learn(inName);
    Optional<String> channel = context.names().channelIn(tab.name());
    if (channel.isPresent()
        || (isOneOfSeveral
            && inName.isEmpty()
            && !facts.containsKey(Field.CHANNEL)
            && !UNNAMED_TAB.matcher(tab.name()).matches())) {
      learn(Map.of(Field.CHANNEL, tabName.withText(channel.orElse(tab.name()))));
    }
    List<Sheet.Row> rows = tab.rows();
    rows.subList(0, bands.get(0).first()).forEach(row -> readLoose(tab, name, row, false));
    for (int index = 0; index < bands.size(); index++) {
      HeaderRows.Band band = bands.get(index);
      List<Sheet.Row> body =
          rows.subList(
              band.last() + 1,
              index + 1 < bands.size() ? bands.get(index + 1).first() : rows.size());
      List<Sheet.Row> header = rows.subList(band.first(), band.last() + 1);
      OrderTable table =
          new OrderTable(
              tab,
              name,
              rows.get(band.last()).number(),
              ColumnRoles.of(header, body, context),
              new ArrayList<>(),
              new ArrayList<>());
      if (index + 1 < bands.size() && !body.isEmpty() && isBlockOfFacts(table, body)) {
        readBlock(table, body);
      } else {
        readTable(table, header, body, index + 1 < bands.size());
      }
    }
  }

  /** Labels side by side, with their values in the one row below. */
  private static boolean isBlockOfFacts(OrderTable table, List<Sheet.Row> body) {
    return !table.hasTiming()
        && table.column(Field.LINE).isEmpty()
        && table.columns().stream()
            .noneMatch(
                column ->
                    column.isInGrid()
                        || (OrderTable.COUNTS.contains(column.field())
                            && column.field() != Field.FLIGHT_COUNT))
        && body.stream()
            .skip(1)
            .allMatch(row -> row.cells().stream().filter(cell -> !cell.isEmpty()).count() <= 2)
        && table.columns().get(0).cells().size() <= 1;
  }

  private void readBlock(OrderTable table, List<Sheet.Row> body) {
    Map<Field, Cell> found = new EnumMap<>(Field.class);
    for (Column column : table.columns()) {
      Cell value = table.cell(body.get(0), column);
      if (!value.isBlank() && !reader.put(column.header(), value, found)) {
        notes.add(
            table.tabName(),
            value.row(),
            "not used: " + Messages.quote(column.header() + ": " + value.text()));
      }
    }
    learn(found);
    body.stream().skip(1).forEach(row -> readLoose(table.tab(), table.tabName(), row, false));
  }

  private void readTable(
      OrderTable table, List<Sheet.Row> header, List<Sheet.Row> body, boolean hasNext) {
    int width = header.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
    RowKinds kinds = new RowKinds(table, context);
    BitSet lines = new BitSet();
    IntStream.range(0, body.size())
        .filter(index -> kinds.isLine(body.get(index)))
        .forEach(lines::set);
    int lastLine = lines.length() - 1;
    for (int index = 0; index < body.size(); index++) {
      Sheet.Row row = body.get(index);
      if (WeekRows.isTheirHeader(body, index)) {
        continue;
      }
      if (WeekRows.isOne(row) && !table.entries().isEmpty()) {
        table.entries().get(table.entries().size() - 1).weekRows().add(row);
      } else if (lines.get(index)) {
        if (table.tab().name().isEmpty()
            && row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
          throw new SheetFault(
              table.where(row.number())
                  + ": there are more cells than headers; put quotes around a value that holds the separator");
        }
        table.entries().add(new OrderTable.Entry(row, facts, new ArrayList<>()));
      } else if (kinds.isTotal(row)) {
        table.totals().add(row);
      } else if (index < lastLine || hasNext) {
        readHeading(table, row, index < lastLine ? body.get(lines.nextSetBit(index)) : null);
      } else {
        readFootnote(table, row);
      }
    }
    tables.add(table);
  }

  /** A row between lines, which may say what holds for those below it, from {@code nextLine} on. */
  private void readHeading(OrderTable table, Sheet.Row row, Sheet.@Nullable Row nextLine) {
    List<Cell> cells = Cell.filledIn(table.tab(), table.tabName(), row);
    Map<Field, Cell> said =
        cells.size() == 1 && nextLine != null ? reader.readHeading(cells.get(0), table) : Map.of();
    if (!said.isEmpty()) {
      learn(said);
      return;
    }
    boolean mayNameStation =
        !cells.isEmpty()
            && table
                .column(Field.CHANNEL)
                .map(
                    column ->
                        column.position() == cells.get(0).position()
                            && (nextLine == null
                                || Amounts.isBlank(nextLine.cell(column.position()))))
                .orElse(stationsAreHeadings || !facts.containsKey(Field.CHANNEL));
    readLoose(table.tab(), table.tabName(), row, mayNameStation);
  }

  /** Below the lines, only a remark on all of them applies to them. */
  private void readFootnote(OrderTable table, Sheet.Row row) {
    List<Cell> cells = Cell.filledIn(table.tab(), table.tabName(), row);
    Map<Field, Cell> found = new EnumMap<>(reader.read(cells).facts());
    found
        .keySet()
        .retainAll(
            Set.of(Field.TIME_ZONE, Field.LENGTH, Field.SKIP, Field.SKIP_WEEKS, Field.SEPARATION));
    found.entrySet().removeIf(fact -> !fact.getKey().shape().fits(fact.getValue().text(), context));
    if (found.isEmpty()) {
      noteUnused(table.tabName(), row, cells);
      return;
    }
    table
        .entries()
        .replaceAll(
            entry -> {
              Map<Field, Cell> both = new EnumMap<>(found);
              both.putAll(entry.facts());
              return new OrderTable.Entry(entry.row(), both, entry.weekRows());
            });
    noteUnused(table.tabName(), row, reader.read(cells).rest());
  }

  private void readLoose(Tab tab, String name, Sheet.Row row, boolean mayNameStation) {
    List<Cell> cells = Cell.filledIn(tab, name, row);
    if (cells.size() == 1 && RowStatus.cancels(cells.get(0).text())) {
      throw new SheetFault(
          Cell.inTab(name, "row " + row.number())
              + ": "
              + Messages.quote(cells.get(0).text())
              + " may cancel the lines below it; remove it, and write Cancelled beside each line that is");
    }
    cells.forEach(cell -> titles.add(cell.text()));
    Facts.Reading reading = reader.read(cells);
    List<Cell> rest = new ArrayList<>(reading.rest());
    if (!reading.facts().containsKey(Field.CHANNEL)
        && !rest.isEmpty()
        && rest.get(0).text().length() <= Cell.MAX_LENGTH
        && !rest.get(0).text().contains(": ")) {
      Cell heading = rest.get(0);
      boolean isLabelled =
          facts.containsKey(Field.CHANNEL) && !facts.get(Field.CHANNEL).label().isEmpty();
      Optional<String> channel =
          context
              .names()
              .channelIn(heading.text())
              .filter(
                  found ->
                      !isLabelled
                          || mayNameStation
                          || heading.text().length() <= MAX_HEADING_LENGTH)
              .or(
                  () ->
                      Optional.of(heading.text())
                          .filter(
                              text ->
                                  mayNameStation
                                      && cells.size() == 1
                                      && text.length() <= MAX_HEADING_LENGTH
                                      && !Shape.WINDOW.fits(text, context)
                                      && !text.matches(".*[.*!].*[^\\d]|[*(].*")));
      if (channel.isPresent()) {
        learn(Map.of(Field.CHANNEL, heading.withText(channel.get())));
        stationsAreHeadings |=
            mayNameStation || heading.text().length() <= channel.get().length() + 1;
        if (context.names().channelIn(heading.text()).isEmpty()) {
          notes.add(
              name,
              row.number(),
              Messages.quote(heading.text()) + " was taken for a station's name");
        }
        rest.removeIf(cell -> cell.text().equals(channel.get()));
      }
    }
    if (!facts.containsKey(Field.ADVERTISER)
        && !rest.isEmpty()
        && !rest.get(0).text().contains(": ")) {
      Cell title = rest.get(0);
      context
          .names()
          .advertiserIn(title.text())
          .ifPresent(
              advertiser -> {
                learn(Map.of(Field.ADVERTISER, title.withText(advertiser)));
                notes.add(name, row.number(), "taken to name the advertiser, " + advertiser);
              });
    }
    learn(reading.facts());
    noteUnused(name, row, rest);
  }

  private void learn(Map<Field, Cell> found) {
    Map<Field, Cell> known = new EnumMap<>(Field.class);
    known.putAll(facts);
    found.forEach(
        (field, cell) -> {
          if (field == Field.FLIGHT_COUNT || field == Field.COST) {
            statedTotals.add(Map.entry(field, cell));
          } else {
            known.put(field, cell);
          }
        });
    facts = known;
  }

  private void noteUnused(String tab, Sheet.Row row, List<Cell> all) {
    if (++otherRows > MAX_OTHER_ROWS) {
      throw new SheetFault(
          "more than " + MAX_OTHER_ROWS + " rows are no order lines; save the orders alone");
    }
    List<Cell> cells = all.stream().filter(cell -> !legend.learn(cell.text(), context)).toList();
    if (!cells.isEmpty()) {
      notes.add(
          tab,
          row.number(),
          "not used: "
              + Messages.quote(cells.stream().map(Cell::text).collect(Collectors.joining(", "))));
    }
  }
}
