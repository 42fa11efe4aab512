package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Takes a file's tabs apart into tables, and names every tab and row that is in none. */
final class Layout {
  private static final int MAX_TABLES = 500;
  private static final Pattern RULE = Pattern.compile("[-=_*]*");

  private final ReadingContext context;
  private final Notes notes;
  private final HeaderRows headers;
  private final Surroundings around;
  private final List<OrderTable> tables = new ArrayList<>();

  Layout(ReadingContext context, Notes notes) {
    this.context = context;
    this.notes = notes;
    headers = new HeaderRows(context);
    around = new Surroundings(context, notes);
  }

  void read(List<Tab> all) {
    List<Tab> tabs =
        all.stream().map(Layout::withoutRules).filter(tab -> !tab.rows().isEmpty()).toList();
    tabs.stream()
        .filter(Tab::hidden)
        .forEach(
            tab -> notes.add("the hidden tab " + Messages.quote(tab.name()) + " was left out"));
    tabs.stream()
        .filter(tab -> !tab.hidden() && RowStatus.cancels(tab.name(), context))
        .forEach(
            tab ->
                notes.add("the tab " + Messages.quote(tab.name()) + " was left out, as cancelled"));
    IdentityHashMap<Tab, List<HeaderRows.Band>> bands = new IdentityHashMap<>();
    List<Tab> visible =
        tabs.stream()
            .filter(tab -> !tab.hidden() && !RowStatus.cancels(tab.name(), context))
            .toList();
    visible.forEach(tab -> bands.put(tab, headers.in(tab.rows())));
    if (!visible.isEmpty() && bands.values().stream().allMatch(List::isEmpty)) {
      bands.put(visible.get(0), List.of(headers.likeliest(visible.get(0).rows())));
    }
    if (bands.values().stream().mapToInt(List::size).sum() > MAX_TABLES) {
      throw new SheetFault(
          "there are more tables than the limit of " + MAX_TABLES + "; split the sheet");
    }
    for (Tab tab : visible) {
      String name = tabs.size() > 1 ? tab.name() : "";
      List<HeaderRows.Band> own = Objects.requireNonNull(bands.get(tab));
      around.beginTab();
      if (own.isEmpty()) {
        around.readCover(tab, name, tables.isEmpty());
      } else {
        readTab(
            tab, name, own, bands.values().stream().filter(list -> !list.isEmpty()).count() > 1);
      }
    }
  }

  /** A row of dashes only underlines. */
  private static Tab withoutRules(Tab tab) {
    return new Tab(
        tab.number(),
        tab.name(),
        tab.hidden(),
        tab.separator(),
        tab.rows().stream()
            .filter(row -> !row.cells().stream().allMatch(cell -> RULE.matcher(cell).matches()))
            .toList(),
        tab.markup());
  }

  Surroundings surroundings() {
    return around;
  }

  List<OrderTable> tables() {
    return tables;
  }

  private void readTab(Tab tab, String name, List<HeaderRows.Band> bands, boolean isOneOfSeveral) {
    around.readTabName(tab, name, isOneOfSeveral);
    List<Sheet.Row> rows = tab.rows();
    rows.subList(0, bands.get(0).first()).forEach(row -> around.readTitle(tab, name, row));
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
        around.readBlock(table, body);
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
        table.entries().add(new OrderTable.Entry(row, around.facts(), new ArrayList<>()));
      } else if (kinds.isTotal(row)) {
        table.totals().add(row);
      } else if (index < lastLine || hasNext) {
        around.readHeading(table, row, index < lastLine ? body.get(lines.nextSetBit(index)) : null);
      } else {
        around.readFootnote(table, row);
      }
    }
    tables.add(table);
  }
}
