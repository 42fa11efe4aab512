package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Creative;
import io.spotwatch.audit.cell.Creatives;
import io.spotwatch.audit.cell.Timing;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.Messages;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the rows of one table into lines. A rotation's rows make one line. */
final class LineReader {
  private static final Pattern LIMITING_WORDS =
      Pattern.compile(
          "(?i)cancel|cxl|storn|\\b(except|exclud|excl\\b|no spots|do not|don't|not on|hiatus|blackout|dark\\b)");
  private static final Pattern PAIR =
      Pattern.compile(
          "(?i)book-? ?ends?|piggy-? ?backs?|top (and|&|n) tail|:?(\\d\\d) ?[/+&] ?:?\\2");
  private static final Set<Field> OF_A_ROTATIONS_ROW =
      EnumSet.of(Field.CREATIVE, Field.ROTATION, Field.IGNORE, Field.COST, Field.STATUS);

  /** About what is held for a line, each of its runs, and each of its days once it is judged. */
  private static final long LINE_BYTES = 1500;

  private static final long RUN_BYTES = 300;
  private static final long DAY_BYTES = 50;

  /**
   * A line, before it is settled what its counts are for.
   *
   * @param cost what the row says that it comes to
   */
  record Draft(MappedRow cells, OrderLine line, Counts counts, @Nullable BigDecimal cost) {}

  private final Mapping mapping;
  private final MappedTable table;
  private final SheetDates calendar;
  private final RowTimes times;
  private final List<Draft> drafts = new ArrayList<>();

  LineReader(Mapping mapping, MappedTable table, SheetDates calendar) {
    this.mapping = mapping;
    this.table = table;
    this.calendar = calendar;
    times = new RowTimes(table, mapping.legend, mapping.context);
  }

  List<Draft> read(Consumer<Draft> limits) {
    mapping.forEachRow(
        table,
        row -> {
          checkRemarks(row);
          checkStruckCells(row);
          if (!joinsRotation(row)) {
            for (MappedRow line : row.byWindow()) {
              drafts.add(draft(line));
              limits.accept(drafts.get(drafts.size() - 1));
            }
          }
        });
    for (Draft draft : drafts) {
      double shares = shares(draft.line);
      if (shares > 0 && Math.abs(shares - 100) > 1.01) {
        draft.cells.note("the shares of the line's rotation come to " + Math.round(shares) + " %");
      }
    }
    return drafts;
  }

  private static void checkRemarks(MappedRow row) {
    for (Cell cell : Stream.concat(row.remarks(), row.get(Field.LENGTH).stream()).toList()) {
      if (PAIR.matcher(cell.text()).matches()) {
        throw cell.fault(
            Messages.quote(cell.text())
                + " makes each unit a pair of ads, and either alone would deliver it; give each ad a line of its own, at its share of the rate");
      } else if (LIMITING_WORDS.matcher(cell.text()).find()) {
        row.note("the remark " + Messages.quote(cell.text()) + " was not applied");
      }
    }
  }

  private void checkStruckCells(MappedRow row) {
    for (Column column :
        table.tab().markup().struckCells().isEmpty() ? List.<Column>of() : table.columns()) {
      Cell cell = table.cell(row.row(), column);
      if (table.isStruck(cell) && !column.isUnread() && column.field() != Field.IGNORE) {
        if (column.weekday() == null && column.period() == null) {
          throw cell.fault(
              "it is struck through, but the rest of its line is not; strike out all of the line, or correct the cell");
        }
        row.note(
            "its count under "
                + Messages.quote(column.header())
                + " is struck through, and was left out");
      }
    }
  }

  /**
   * Adds a row's ads to the line above, if the row is only another part of that line's rotation.
   */
  private boolean joinsRotation(MappedRow row) {
    List<Column> counts =
        table.columns().stream()
            .filter(column -> column.isInGrid() || Field.COUNTING.contains(column.field()))
            .toList();
    boolean hasCount = counts.isEmpty() || counts.stream().anyMatch(row::writes);
    Draft above = drafts.isEmpty() ? null : drafts.get(drafts.size() - 1);
    if (above != null
        && row.writes(Field.CREATIVE)
        && (!hasCount
            || (row.writes(Field.ROTATION) && shares(above.line) > 0 && shares(above.line) < 98.99))
        && buysTheSame(row, above.cells)
        && creatives(row).stream().noneMatch(ad -> above.line.creativeIds().contains(ad.id()))) {
      List<Creative> all =
          Stream.concat(above.line.creatives().stream(), creatives(row).stream()).toList();
      drafts.set(
          drafts.size() - 1,
          new Draft(above.cells, above.line.withCreatives(all), above.counts, above.cost));
      row.note("read as more of the rotation above, and not as a further line");
      return true;
    }
    if (!hasCount
        && counts.stream()
            .anyMatch(
                column ->
                    table.repeatsAbove(row.row(), column.position())
                        && !row.row().cell(column.position()).isEmpty())) {
      throw row.fault(
          "its count is merged with that of the row above, which buys something else; give each row its own count");
    }
    return false;
  }

  private boolean buysTheSame(MappedRow row, MappedRow above) {
    return table.columns().stream()
        .filter(
            column ->
                !column.isUnread()
                    && row.writes(column)
                    && !OF_A_ROTATIONS_ROW.contains(column.field()))
        .allMatch(
            column -> {
              String text = row.row().cell(column.position());
              return text.equals(above.row().cell(column.position()))
                  || (column.field() == Field.LINE && text.matches("\\d+\\W?\\p{L}|\\d+\\.\\d+"));
            });
  }

  private Draft draft(MappedRow row) {
    String channel = row.channel();
    DatedTimes dated = DatedTimes.of(row, calendar.dates());
    Timing timing =
        dated
            .windows(row)
            .filter(any -> Field.TIMING.stream().allMatch(field -> row.get(field).isEmpty()))
            .map(windows -> new Timing(windows, null, null))
            .orElseGet(() -> times.timing(row, row::note));
    Optional<ZoneId> ownZone = Optional.ofNullable(timing.zone()).or(row::zone).or(dated::zone);
    ZoneId zone = ownZone.orElseGet(() -> mapping.context.zoneOf(channel));
    Counts counts = new Counts(row, timing.days(), calendar);
    String source = table.where(row.row().number());
    Optional<String> name = row.get(Field.LINE).map(Cell::text);
    String window =
        table.columns().stream().anyMatch(Column::isWindow) ? ", " + timing.windows().get(0) : "";
    String fullName = name.orElse(source.replace("\"", "").replaceFirst("^tab ", "")) + window;
    OrderLine line =
        new OrderLine(
            source + " " + fullName,
            fullName,
            name.orElse(
                    (table.tabName().isEmpty() ? "" : "tab " + table.tab().number() + ", ")
                        + "row "
                        + row.row().number())
                + window,
            source,
            channel,
            creatives(row),
            row.get(Field.ADVERTISER)
                .map(cell -> cell.read(mapping.context.names()::advertiser))
                .orElse(null),
            row.readIfAble(Field.LENGTH, Amounts::length)
                .filter(length -> !length.isZero())
                .orElse(null),
            counts.schedule(Counts.Reading.USUAL),
            timing.windows(),
            dated.bounds(zone),
            zone,
            ownZone.isPresent(),
            row.read(Field.SEPARATION, Amounts::separation).orElse(Duration.ZERO),
            row.readIfAble(Field.RATE, Amounts::money).orElse(null));
    if (!dated.isEmpty()
        && line.slots(mapping.context.settings()).stream()
            .anyMatch(slot -> slot.window().isEmpty())) {
      throw row.fault(
          "the time in its date leaves nothing of its window on that day; correct one of them");
    }
    noteAssumptions(row, line);
    Allowance.reserve(
        LINE_BYTES + line.schedule().runs().size() * RUN_BYTES + counts.lengthDays() * DAY_BYTES);
    return new Draft(row, line, counts, row.readIfAble(Field.COST, Amounts::money).orElse(null));
  }

  private void noteAssumptions(MappedRow row, OrderLine line) {
    if (line.creatives().isEmpty() && line.advertiser() == null) {
      row.note("names neither an ad nor an advertiser, so no airing can deliver it");
    }
    if (!row.carried().isEmpty()) {
      row.note(
          "taken from the row above: "
              + row.carried().stream().map(Field::toString).collect(Collectors.joining(", ")));
    }
    if (Stream.of(Field.START_DATE, Field.DATES, Field.WEEK_OF)
        .flatMap(field -> row.get(field).stream())
        .limit(1)
        .anyMatch(cell -> cell.read(calendar.dates()::lacksYear))) {
      row.note(
          "the dates have no year, and were taken to start in "
              + line.schedule().startDate().getYear());
    }
    if (Stream.of(Field.RATE, Field.COST)
        .flatMap(field -> row.get(field).stream())
        .anyMatch(cell -> Amounts.mayHaveThreeDecimals(cell.text()))) {
      row.note("the dot in an amount like 1.250 was taken to mark thousands");
    }
  }

  private List<Creative> creatives(MappedRow row) {
    Optional<Cell> cell = row.get(Field.CREATIVE);
    try {
      List<Creative> named =
          cell.map(ads -> Creatives.parse(ads.text(), mapping.context.names())).orElse(List.of());
      List<String> ids = named.stream().map(Creative::id).toList();
      return ids.isEmpty()
          ? named
          : row.readIfAble(Field.ROTATION, text -> Creatives.withShares(ids, Amounts.shares(text)))
              .orElse(named);
    } catch (IllegalArgumentException unpaired) {
      throw cell.orElseThrow().fault(String.valueOf(unpaired.getMessage()));
    }
  }

  private static double shares(OrderLine line) {
    return line.creatives().stream()
        .mapToDouble(ad -> Objects.requireNonNullElse(ad.sharePercent(), 0.0))
        .sum();
  }
}
