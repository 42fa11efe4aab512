package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what is around a table's rows: cover tabs, tabs' names, titles, headings and footnotes. A
 * heading like "Station: WXYZ" holds for the rows below it. Text that says nothing that is
 * understood is quoted in a note.
 */
final class Surroundings {
  private static final Pattern UNNAMED_TAB =
      Pattern.compile("(?i)(sheet|tabelle|feuil|hoja|page) ?\\d*");
  private static final Set<Field> IN_FOOTNOTES =
      EnumSet.of(Field.TIME_ZONE, Field.LENGTH, Field.SKIP, Field.SKIP_WEEKS, Field.SEPARATION);
  private static final int MAX_HEADING_LENGTH = 40;
  private static final int MAX_OTHER_ROWS = 3000;

  private final Mapping mapping;
  private final ReadingContext context;
  private final Facts reader;

  /** What the cover tabs said, which holds for every later tab. */
  private Map<Field, Cell> cover = Map.of();

  private Map<Field, Cell> facts = Map.of();

  /** Whether a heading has named a station, so that the next may name one that is not known. */
  private boolean stationsAreHeadings;

  private int otherRows;

  Surroundings(Mapping mapping, String fileName) {
    this.mapping = mapping;
    context = mapping.context;
    reader = new Facts(context);
    if (context.vocabulary().equals(Vocabulary.LOG)) {
      // Stations often leave their own name out of a log, and put it in the file's.
      String stem = fileName.replaceAll(".*/|\\.\\w+$", "");
      context
          .names()
          .channelIn(stem)
          .ifPresent(channel -> cover = Map.of(Field.CHANNEL, new Cell(channel, "", -1, 0, "")));
    }
  }

  /** What holds for a line at the current row. */
  Map<Field, Cell> facts() {
    return facts;
  }

  void readCover(Tab tab, String name) {
    facts = cover;
    for (Sheet.Row row : tab.rows().stream().limit(Sheet.MAX_TITLE_ROWS).toList()) {
      List<Cell> cells = Cell.filledIn(tab, name, row);
      cells.forEach(cell -> mapping.legend.learn(cell.text(), context));
      Map<Field, Cell> found = reader.read(cells).facts();
      found
          .keySet()
          .removeIf(
              field -> !mapping.tables.isEmpty() || field == Field.CREATIVE || field == Field.RATE);
      learn(found);
    }
    mapping.notes.add(
        "the tab "
            + Messages.quote(tab.name())
            + " has no table, and was not used"
            + (facts.equals(cover) ? "" : " but for its values"));
    cover = facts;
  }

  void beginTab(Tab tab, String name, boolean mayNameStation) {
    facts = cover;
    stationsAreHeadings = false;
    Cell tabName = new Cell(tab.name(), name, 0, 0, "");
    Map<Field, Cell> inName = reader.read(List.of(tabName)).facts();
    learn(inName);
    context
        .names()
        .channelIn(tab.name())
        .or(
            () ->
                Optional.of(tab.name())
                    .filter(
                        any ->
                            mayNameStation
                                && inName.isEmpty()
                                && !facts.containsKey(Field.CHANNEL)
                                && !UNNAMED_TAB.matcher(tab.name()).matches()))
        .ifPresent(channel -> learn(Map.of(Field.CHANNEL, tabName.withText(channel))));
  }

  /** Labels side by side, with their values in the row below. */
  void readBlock(MappedTable table, List<Sheet.Row> body) {
    table.columns().stream()
        .filter(column -> !table.cell(body.get(0), column).isBlank())
        .forEach(
            column -> {
              Cell value = table.cell(body.get(0), column);
              readAbove(List.of(value.withText(column.header() + ":"), value), false);
            });
    body.stream()
        .skip(1)
        .forEach(row -> readAbove(Cell.filledIn(table.tab(), table.tabName(), row), false));
  }

  /** A row between lines may hold for those below it, from {@code nextLine} on. */
  void readHeading(MappedTable table, Sheet.Row row, Sheet.@Nullable Row nextLine) {
    List<Cell> cells = Cell.filledIn(table.tab(), table.tabName(), row);
    Map<Field, Cell> said =
        cells.size() == 1 && nextLine != null ? reader.readHeading(cells.get(0), table) : Map.of();
    learn(said);
    if (said.isEmpty() && !cells.isEmpty()) {
      readAbove(
          cells,
          table
              .column(Field.CHANNEL)
              .map(
                  column ->
                      column.position() == cells.get(0).position()
                          && (nextLine == null
                              || Amounts.isBlank(nextLine.cell(column.position()))))
              .orElse(
                  context.vocabulary().equals(Vocabulary.ORDER)
                      && (stationsAreHeadings || !facts.containsKey(Field.CHANNEL))));
    }
  }

  /** A footnote holds only if it speaks of all lines. */
  void readFootnote(MappedTable table, Sheet.Row row) {
    List<Cell> cells = Cell.filledIn(table.tab(), table.tabName(), row);
    Facts.Found found = reader.read(cells);
    found
        .facts()
        .entrySet()
        .removeIf(
            fact ->
                !IN_FOOTNOTES.contains(fact.getKey())
                    || !context.fits(fact.getKey(), fact.getValue().text()));
    noteUnused(found.facts().isEmpty() ? cells : found.rest());
    if (!found.facts().isEmpty()) {
      table
          .entries()
          .replaceAll(
              entry ->
                  new MappedTable.Entry(
                      entry.row(), merged(found.facts(), entry.facts()), entry.weekRows()));
    }
  }

  /** Reads the filled cells of a title or a heading. */
  void readAbove(List<Cell> cells, boolean mayNameStation) {
    if (cells.size() == 1
        && Vocabulary.headsWhatDoesNotAir(cells.get(0).text())
        && !context.isFirstEdition()) {
      Cell heading = cells.get(0);
      throw new SheetFault(
          Cell.inTab(heading.tab(), "row " + heading.row())
              + ": "
              + Messages.quote(heading.text())
              + " may cancel the lines below it; leave it out, with those that it does cancel, by "
              + context.howToState("row: " + heading.row() + "-LAST", "ignore"));
    }
    cells.forEach(cell -> mapping.titles.add(cell.text()));
    Facts.Found found = reader.read(cells);
    Cell title =
        found.rest().stream()
            .findFirst()
            .filter(cell -> cell.text().length() <= Cell.MAX_LENGTH && !cell.text().contains(": "))
            .orElse(null);
    if (title != null && !found.facts().containsKey(Field.CHANNEL)) {
      stationIn(title, mayNameStation && cells.size() == 1)
          .ifPresent(
              channel -> {
                learn(Map.of(Field.CHANNEL, title.withText(channel)));
                stationsAreHeadings |=
                    mayNameStation || title.text().length() <= channel.length() + 1;
                found.rest().removeIf(cell -> cell.text().equals(channel));
              });
    }
    if (title != null && !facts.containsKey(Field.ADVERTISER)) {
      context
          .names()
          .advertiserIn(title.text())
          .ifPresent(advertiser -> learn(Map.of(Field.ADVERTISER, title.withText(advertiser))));
    }
    learn(found.facts());
    noteUnused(found.rest());
  }

  /** A station that is mentioned in prose does not replace one that has a label. */
  private Optional<String> stationIn(Cell title, boolean mayBeUnknown) {
    String text = title.text();
    boolean isShort = text.length() <= MAX_HEADING_LENGTH;
    boolean isLabelled =
        facts.containsKey(Field.CHANNEL) && !facts.get(Field.CHANNEL).label().isEmpty();
    Optional<String> known =
        context.names().channelIn(text).filter(any -> !isLabelled || mayBeUnknown || isShort);
    if (known.isEmpty()
        && mayBeUnknown
        && isShort
        && !Shape.WINDOW.fits(text, context)
        && !text.matches(".*[.*!].*[^\\d]|[*(].*|.*:")) {
      mapping.notes.add(
          title.tab(), title.row(), Messages.quote(text) + " was taken for a station's name");
      return Optional.of(text);
    }
    return known;
  }

  private void learn(Map<Field, Cell> found) {
    facts = merged(facts, found);
    Stream.of(Field.FLIGHT_COUNT, Field.COST)
        .map(facts::remove)
        .filter(Objects::nonNull)
        .forEach(mapping.statedTotals::add);
  }

  private static Map<Field, Cell> merged(Map<Field, Cell> earlier, Map<Field, Cell> later) {
    Map<Field, Cell> both = new EnumMap<>(Field.class);
    both.putAll(earlier);
    both.putAll(later);
    return both;
  }

  private void noteUnused(List<Cell> all) {
    if (++otherRows > MAX_OTHER_ROWS) {
      throw new SheetFault(
          "more than " + MAX_OTHER_ROWS + " rows are in no table; save the table alone");
    }
    List<Cell> cells =
        all.stream().filter(cell -> !mapping.legend.learn(cell.text(), context)).toList();
    if (!cells.isEmpty()) {
      mapping.notes.add(
          cells.get(0).tab(),
          cells.get(0).row(),
          "not used: "
              + Messages.quote(cells.stream().map(Cell::text).collect(Collectors.joining(", "))));
    }
  }
}
