package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads the parts of an order that are not its lines: cover tabs, tabs' names, titles, headings and
 * footnotes. A heading like "Station: WXYZ" becomes a default for the lines below it. Text that
 * sets no default is quoted in a note.
 */
final class Surroundings {
  private static final Pattern UNNAMED_TAB =
      Pattern.compile("(?i)(sheet|tabelle|feuil|hoja|page) ?\\d*");
  private static final int MAX_HEADING_LENGTH = 40;
  private static final int MAX_OTHER_ROWS = 3000;

  private final ReadingContext context;
  private final Notes notes;
  private final Facts reader;
  private final Legend legend = new Legend();

  /** The text above the tables, in which a year may stand. */
  private final List<String> titles = new ArrayList<>();

  /** Totals that stand under a label, with the tab that they are on. */
  private final List<Map.Entry<Field, Cell>> statedTotals = new ArrayList<>();

  /** What the cover tabs said, which holds for every later tab. */
  private Map<Field, Cell> cover = Map.of();

  private Map<Field, Cell> facts = Map.of();

  /**
   * Whether a heading has named a station, so that the next heading may name one that is not known.
   */
  private boolean stationsAreHeadings;

  private int otherRows;

  Surroundings(ReadingContext context, Notes notes) {
    this.context = context;
    this.notes = notes;
    reader = new Facts(context);
  }

  /** The defaults for a line at the current row. */
  Map<Field, Cell> facts() {
    return facts;
  }

  Legend legend() {
    return legend;
  }

  List<String> titles() {
    return titles;
  }

  List<Map.Entry<Field, Cell>> statedTotals() {
    return statedTotals;
  }

  void beginTab() {
    facts = cover;
    stationsAreHeadings = false;
  }

  /** A cover tab, which comes before all tables, may set defaults for them. */
  void readCover(Tab tab, String name, boolean isFirst) {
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
    cover = facts;
  }

  void readTabName(Tab tab, String name, boolean isOneOfSeveral) {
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
  }

  void readTitle(Tab tab, String name, Sheet.Row row) {
    readLoose(tab, name, row, false);
  }

  /** Labels side by side, with their values in the row below. */
  void readBlock(OrderTable table, List<Sheet.Row> body) {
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
    body.stream().skip(1).forEach(row -> readTitle(table.tab(), table.tabName(), row));
  }

  /** A row between lines may set defaults for those below it, from {@code nextLine} on. */
  void readHeading(OrderTable table, Sheet.Row row, Sheet.@Nullable Row nextLine) {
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

  /** A footnote sets a default only if it speaks of all lines. */
  void readFootnote(OrderTable table, Sheet.Row row) {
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
    if (cells.size() == 1 && RowStatus.cancels(cells.get(0).text(), context)) {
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
