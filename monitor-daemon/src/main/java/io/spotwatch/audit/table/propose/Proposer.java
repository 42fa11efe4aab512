package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.GridHeaders;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Takes a file's tabs apart into tables, and names every tab and row that is in none. People's
 * answers come first.
 */
final class Proposer {
  private static final int MAX_TABLES = 500;
  private static final Pattern RULE = Pattern.compile("[-=_*]*");

  private final Mapping mapping;
  private final ReadingContext context;
  private final HeaderRows headers;
  private final Surroundings around;

  Proposer(Mapping mapping, String fileName) {
    this.mapping = mapping;
    context = mapping.context;
    headers = new HeaderRows(context);
    around = new Surroundings(mapping, fileName);
  }

  void read(List<Tab> all) {
    List<Tab> filled =
        all.stream()
            .map(tab -> tab.withRows(tab.rows().stream().filter(this::isToBeRead).toList()))
            .filter(tab -> !tab.rows().isEmpty())
            .toList();
    List<Tab> tabs = filled.stream().filter(tab -> isToBeRead(tab, filled)).toList();
    List<List<HeaderRows.Band>> bands =
        tabs.stream()
            .map(tab -> headers.in(tab.rows()))
            .collect(Collectors.toCollection(ArrayList::new));
    if (!tabs.isEmpty() && bands.stream().allMatch(List::isEmpty)) {
      bands.set(0, List.of(headers.likeliest(tabs.get(0).rows())));
    }
    if (bands.stream().mapToInt(List::size).sum() > MAX_TABLES) {
      throw new SheetFault(
          "there are more tables than the limit of " + MAX_TABLES + "; split the sheet");
    }
    boolean tabsMayBeStations = mayBeStations(tabs, bands);
    for (int at = 0; at < tabs.size(); at++) {
      String name = filled.size() > 1 ? tabs.get(at).name() : "";
      if (bands.get(at).isEmpty()) {
        around.readCover(tabs.get(at), name);
      } else {
        around.beginTab(tabs.get(at), name, tabsMayBeStations);
        readTab(tabs.get(at), name, bands.get(at));
      }
    }
  }

  /**
   * Stations' tabs are laid out alike, and their names differ by more than do "Option 1" and
   * "Option 2".
   */
  private static boolean mayBeStations(List<Tab> tabs, List<List<HeaderRows.Band>> bands) {
    return IntStream.range(0, tabs.size())
        .filter(at -> !bands.get(at).isEmpty())
        .boxed()
        .collect(
            Collectors.groupingBy(
                at ->
                    tabs.get(at).rows().get(bands.get(at).get(0).last()).cells().stream()
                        .limit(3)
                        .toList(),
                Collectors.mapping(
                    at -> tabs.get(at).name().replaceAll("\\d| \\p{L}$", ""), Collectors.toSet())))
        .values()
        .stream()
        .anyMatch(names -> names.size() > 1);
  }

  /** A row of dashes only underlines. */
  private boolean isToBeRead(Sheet.Row row) {
    return !row.cells().stream().allMatch(cell -> RULE.matcher(cell).matches())
        && !isStated(row, "ignore");
  }

  private boolean isToBeRead(Tab tab, List<Tab> all) {
    String chosen = context.answers().value(Field.TAB).orElse(null);
    if (chosen != null && all.stream().noneMatch(other -> other.name().equalsIgnoreCase(chosen))) {
      throw new SheetFault(Nearest.unknown("tab", chosen, all.stream().map(Tab::name).toList()));
    }
    boolean isRead =
        chosen != null
            ? tab.name().equalsIgnoreCase(chosen)
                || (!tab.hidden() && headers.in(tab.rows()).isEmpty())
            : !tab.hidden() && !Vocabulary.headsWhatDoesNotAir(tab.name());
    if (!isRead) {
      mapping.notes.add(
          "the "
              + (tab.hidden() ? "hidden tab " : "tab ")
              + Messages.quote(tab.name())
              + " was left out");
    }
    return isRead;
  }

  /** Whether an answer like "row: 12-20=ignore" says this of a row. */
  private boolean isStated(Sheet.Row row, String meaning) {
    return context.answers().ofCells(Field.ROW).entrySet().stream()
        .anyMatch(
            answer -> {
              if (!answer.getKey().matches("\\d{1,7}(-\\d{1,7})?")
                  || !answer.getValue().matches("line|ignore")) {
                throw new SheetFault(
                    "rows are stated like "
                        + context.howToState("row: 12-20", "ignore")
                        + ", or =line");
              }
              return answer.getValue().equals(meaning)
                  && row.number() >= Integer.parseInt(answer.getKey().replaceFirst("-.*", ""))
                  && row.number() <= Integer.parseInt(answer.getKey().replaceFirst(".*-", ""));
            });
  }

  private void readTab(Tab tab, String name, List<HeaderRows.Band> bands) {
    List<Sheet.Row> rows = tab.rows();
    rows.subList(0, bands.get(0).first())
        .forEach(row -> around.readAbove(Cell.filledIn(tab, name, row), false));
    for (int index = 0; index < bands.size(); index++) {
      HeaderRows.Band band = bands.get(index);
      boolean hasNext = index + 1 < bands.size();
      List<Sheet.Row> header = rows.subList(band.first(), band.last() + 1);
      List<Sheet.Row> body =
          IntStream.range(band.last() + 1, hasNext ? bands.get(index + 1).first() : rows.size())
              .filter(at -> !HeaderRows.isOverWeekRows(rows, at))
              .mapToObj(rows::get)
              .toList();
      MappedTable table =
          new MappedTable(
              tab,
              name,
              rows.get(band.last()).number(),
              ColumnRoles.of(tab, header, body, context),
              new ArrayList<>(),
              new ArrayList<>());
      if (hasNext && !body.isEmpty() && isBlockOfFacts(table)) {
        around.readBlock(table, body);
      } else {
        mapping.tables.add(table);
        readRows(
            table,
            header.stream().mapToInt(row -> row.cells().size()).max().orElse(0),
            body,
            hasNext);
      }
    }
  }

  /** Labels side by side, with their values in the one row below. */
  private static boolean isBlockOfFacts(MappedTable table) {
    return !table.hasTiming()
        && table.columns().get(0).cells().size() <= 1
        && !table.hasAny(EnumSet.of(Field.LINE, Field.COUNT, Field.DAILY_COUNT, Field.WEEKLY_COUNT))
        && table.columns().stream().noneMatch(Column::isInGrid);
  }

  private void readRows(MappedTable table, int width, List<Sheet.Row> body, boolean hasNext) {
    RowKinds kinds = new RowKinds(table, context);
    BitSet lines = new BitSet();
    IntStream.range(0, body.size())
        .filter(at -> isStated(body.get(at), "line") || kinds.isLine(body.get(at)))
        .forEach(lines::set);
    for (int index = 0; index < body.size(); index++) {
      Sheet.Row row = body.get(index);
      if (GridHeaders.isWeekRow(row) && !table.entries().isEmpty()) {
        table.entries().get(table.entries().size() - 1).weekRows().add(row);
      } else if (lines.get(index)) {
        if (table.tab().name().isEmpty()
            && row.cells().stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
          throw new SheetFault(
              table.where(row.number())
                  + ": there are more cells than headers; put quotes around a value that holds the separator");
        }
        table.entries().add(new MappedTable.Entry(row, around.facts(), new ArrayList<>()));
      } else if (kinds.isTotal(row)) {
        table.totals().add(row);
      } else if (index < lines.length() || hasNext) {
        around.readHeading(
            table, row, index < lines.length() ? body.get(lines.nextSetBit(index)) : null);
      } else {
        around.readFootnote(table, row);
      }
    }
  }
}
