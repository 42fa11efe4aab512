package io.spotwatch.audit.order;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Periods;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the rows of one table into lines. A rotation's rows make one line. */
final class LineReader {
  private static final Periods ALWAYS = Periods.between(null, null);

  /** About what is held for a line, each of its runs, and each of its days once it is judged. */
  private static final long LINE_BYTES = 1500;

  private static final long RUN_BYTES = 300;
  private static final long DAY_BYTES = 50;

  /**
   * A line, before the table's totals have settled its schedule.
   *
   * @param line with no schedule of its own yet
   * @param cost what the row says that it comes to
   */
  record Draft(
      RowCells cells,
      OrderLine line,
      Counts counts,
      @Nullable BigDecimal cost,
      boolean isLeftOut) {}

  private final OrderTable table;
  private final ReadingContext context;
  private final SheetDates calendar;
  private final RowTimes times;
  private final Notes notes;
  private final Memo<String, String> channels = new Memo<>();
  private final List<Draft> drafts = new ArrayList<>();

  LineReader(
      OrderTable table, ReadingContext context, SheetDates calendar, RowTimes times, Notes notes) {
    this.times = times;
    this.table = table;
    this.context = context;
    this.calendar = calendar;
    this.notes = notes;
  }

  /** Includes the lines that are left out and can be read, since a total may count them. */
  List<Draft> read(Consumer<Draft> limits) {
    RowCells previous = null;
    for (OrderTable.Entry entry : table.entries()) {
      RowCells cells = new RowCells(table, entry, previous);
      previous = cells;
      int before = drafts.size();
      Optional<String> leftOut =
          RowStatus.whyLeftOut(cells, context, remark -> note(cells, remark));
      if (leftOut.isPresent()) {
        note(cells, leftOut.get());
        try {
          cells
              .byWindow()
              .forEach(
                  line ->
                      drafts.add(
                          new LineReader(table, context, calendar, times, new Notes())
                              .draft(line, true)));
        } catch (SheetFault ofNoAccount) {
          // It buys nothing, so it need not make sense.
        }
      } else if (!joinsRotation(cells)) {
        cells.byWindow().forEach(line -> drafts.add(draft(line, false)));
      }
      drafts.subList(before, drafts.size()).forEach(limits);
    }
    for (Draft draft : drafts) {
      double shares = shares(draft.line);
      if (shares > 0 && Math.abs(shares - 100) > 1.01 && !draft.isLeftOut) {
        note(draft.cells, "the shares of the line's rotation come to " + Math.round(shares) + " %");
      }
    }
    return drafts;
  }

  /**
   * Adds a row's ads to the line above, if the row is only another part of that line's rotation.
   */
  private boolean joinsRotation(RowCells cells) {
    List<Column> counts =
        table.columns().stream()
            .filter(column -> column.isInGrid() || OrderTable.COUNTS.contains(column.field()))
            .toList();
    Draft above =
        drafts.isEmpty() || drafts.get(drafts.size() - 1).isLeftOut
            ? null
            : drafts.get(drafts.size() - 1);
    boolean sharesCount =
        counts.stream()
            .anyMatch(
                column ->
                    table.repeatsAbove(cells.row(), column.position())
                        && !cells.row().cell(column.position()).isEmpty());
    boolean hasCount = counts.isEmpty() || counts.stream().anyMatch(cells::writes);
    boolean joins =
        above != null
            && cells.writes(Field.CREATIVE)
            && (!hasCount
                || (cells.writes(Field.ROTATION)
                    && shares(above.line) > 0
                    && shares(above.line) < 98.99))
            && table.columns().stream()
                .filter(column -> !column.isUnread() && cells.writes(column))
                .filter(
                    column ->
                        !Arrays.asList(
                                Field.CREATIVE,
                                Field.ROTATION,
                                Field.IGNORE,
                                Field.COST,
                                Field.STATUS)
                            .contains(column.field()))
                .allMatch(
                    column ->
                        cells
                                .row()
                                .cell(column.position())
                                .equals(above.cells.row().cell(column.position()))
                            || (column.field() == Field.LINE
                                && cells
                                    .row()
                                    .cell(column.position())
                                    .matches("\\d+\\W?\\p{L}|\\d+\\.\\d+")))
            && creatives(cells).stream()
                .noneMatch(ad -> above.line.creativeIds().contains(ad.id()));
    if (above != null && joins) {
      List<OrderLine.Creative> all =
          Stream.concat(above.line.creatives().stream(), creatives(cells).stream()).toList();
      drafts.set(
          drafts.size() - 1,
          new Draft(above.cells, above.line.withCreatives(all), above.counts, above.cost, false));
      note(cells, "read as more of the rotation above, and not as a further line");
    } else if (sharesCount && !hasCount) {
      throw cells.fault(
          "its count is merged with that of the row above, which buys something else; give each row its own count");
    }
    return joins;
  }

  private Draft draft(RowCells cells, boolean isLeftOut) {
    String channel = channel(cells);
    DatedTimes dated = DatedTimes.of(cells, calendar.dates());
    Timing timing =
        dated
            .windows(cells)
            .filter(any -> OrderTable.TIMES.stream().allMatch(field -> cells.get(field).isEmpty()))
            .map(windows -> new Timing(windows, null, null))
            .orElseGet(() -> times.timing(cells, remark -> note(cells, remark)));
    Optional<ZoneId> ownZone = times.zone(cells, timing).or(dated::zone);
    ZoneId zone = ownZone.orElseGet(() -> zoneOf(channel));
    Counts counts = new Counts(cells, timing.days(), calendar);
    Schedule schedule = counts.schedule(Counts.Reading.USUAL);
    List<OrderLine.Creative> creatives = creatives(cells);
    String advertiser = cells.read(Field.ADVERTISER, text -> text).orElse(null);
    if (creatives.isEmpty() && advertiser == null) {
      note(cells, "names neither an ad nor an advertiser, so no airing can deliver it");
    }
    if (!cells.carried().isEmpty()) {
      note(
          cells,
          "taken from the row above: "
              + cells.carried().stream().map(Field::toString).collect(Collectors.joining(", ")));
    }
    if (Stream.of(Field.START_DATE, Field.DATES, Field.WEEK_OF)
        .flatMap(field -> cells.get(field).stream())
        .limit(1)
        .anyMatch(cell -> cell.read(calendar.dates()::lacksYear))) {
      note(
          cells,
          "the dates have no year, and were taken to start in " + schedule.startDate().getYear());
    }
    if (Stream.of(Field.RATE, Field.COST)
        .flatMap(field -> cells.get(field).stream())
        .anyMatch(cell -> Amounts.mayHaveThreeDecimals(cell.text()))) {
      note(cells, "the dot in an amount like 1.250 was taken to mark thousands");
    }
    String source = table.where(cells.row().number());
    Optional<String> name = cells.get(Field.LINE).map(Cell::text);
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
                        + cells.row().number())
                + window,
            source,
            channel,
            creatives,
            advertiser,
            optional(cells, Field.LENGTH, Amounts::length)
                .filter(length -> !length.isZero())
                .orElse(null),
            schedule,
            timing.windows(),
            dated.isEmpty() ? ALWAYS : dated.bounds(zone),
            zone,
            ownZone.isPresent(),
            cells.read(Field.SEPARATION, Amounts::separation).orElse(Duration.ZERO),
            optional(cells, Field.RATE, Amounts::money).orElse(null));
    if (!dated.isEmpty()
        && line.slots(context.settings()).stream().anyMatch(slot -> slot.window().isEmpty())) {
      throw cells.fault(
          "the time in its date leaves nothing of its window on that day; correct one of them");
    }
    Allowance.reserve(
        LINE_BYTES + schedule.runs().size() * RUN_BYTES + counts.lengthDays() * DAY_BYTES);
    return new Draft(
        cells, line, counts, optional(cells, Field.COST, Amounts::money).orElse(null), isLeftOut);
  }

  private ZoneId zoneOf(String channel) {
    return Optional.ofNullable(context.settings().channelZones().get(channel))
        .or(() -> Optional.ofNullable(context.conventions().zone()))
        .orElseThrow(
            () ->
                new SheetFault(
                    "no time zone is stated for the times on "
                        + Messages.quote(channel)
                        + "; give one in "
                        + context.options().zone()
                        + ", in a timeZone column, or as timeZone in the configuration"));
  }

  private String channel(RowCells cells) {
    String written =
        cells
            .read(Field.CHANNEL, text -> text)
            .orElseThrow(
                () ->
                    table.column(Field.CHANNEL).isPresent()
                        ? table
                            .cell(cells.row(), Field.CHANNEL)
                            .fault("the cell is empty; name the station")
                        : cells.fault(
                            "there is no \"channel\" column; add one, or a row like \"Station: WAAA-FM\" above the table, or use "
                                + context.howToMap("HEADER", Field.CHANNEL)));
    String banded =
        cells
            .read(
                Field.BAND,
                band ->
                    written
                        + "-"
                        + band.toUpperCase(Locale.ROOT)
                            .replaceFirst("^[AF]$", "$0M")
                            .replaceFirst("^T$", "TV"))
            .filter(
                name ->
                    !written.matches(".*[- ](AM|FM|TV|DT)")
                        && (context.names().isChannel(name) || !context.names().isChannel(written)))
            .orElse(written);
    return channels.get(banded, context.names()::channel);
  }

  private List<OrderLine.Creative> creatives(RowCells cells) {
    Optional<Cell> cell = cells.get(Field.CREATIVE);
    try {
      List<OrderLine.Creative> named =
          cell.map(ads -> Creatives.parse(ads.text(), context.names())).orElse(List.of());
      List<String> ids = named.stream().map(OrderLine.Creative::id).toList();
      return ids.isEmpty()
          ? named
          : optional(cells, Field.ROTATION, text -> Creatives.withShares(ids, Amounts.shares(text)))
              .orElse(named);
    } catch (IllegalArgumentException unpaired) {
      throw cell.orElseThrow().fault(String.valueOf(unpaired.getMessage()));
    }
  }

  /**
   * A detail that the verdicts can do without is passed over, with a note, if it cannot be read.
   */
  private <T> Optional<T> optional(RowCells cells, Field field, Function<String, T> parser) {
    try {
      return cells.read(field, parser);
    } catch (SheetFault unreadable) {
      String text = cells.get(field).orElseThrow().text();
      note(
          cells,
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

  private static double shares(OrderLine line) {
    return line.creatives().stream()
        .mapToDouble(ad -> Objects.requireNonNullElse(ad.sharePercent(), 0.0))
        .sum();
  }

  private void note(RowCells cells, String remark) {
    notes.add(table.tabName(), cells.row().number(), remark);
  }
}
