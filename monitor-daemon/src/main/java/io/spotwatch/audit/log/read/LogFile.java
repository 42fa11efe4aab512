package io.spotwatch.audit.log.read;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Creatives;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.log.Spot;
import io.spotwatch.audit.log.StationLog;
import io.spotwatch.audit.table.Column;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.FileKind;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import io.spotwatch.base.time.Dates;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a station's log or invoice, in any of its formats. What it cannot read stops it, and what
 * it does not use is named.
 */
public final class LogFile {
  private static final Pattern DATED =
      Pattern.compile("^(?!\\d\\d?\\.\\d\\d\\.\\d\\d$).*([-/.]\\d+[-/.]|\\p{L}{3}.*\\d{4})");
  private static final Pattern IN_MILLISECONDS = Pattern.compile("(?i)\\b(ms|msec|milli\\w+)\\b");
  private static final long SPOT_BYTES = 300;
  private static final int SAMPLED_CELLS = 200;

  private final Mapping mapping;
  private final ReadingContext context;
  private final FlightDates dates;
  private final Memo<String, LocalDate> days = new Memo<>();
  private final Memo<String, String> ads = new Memo<>();
  private final List<Spot> spots = new ArrayList<>();
  private final List<LocalDate> period = new ArrayList<>();
  private final IdentityHashMap<MappedTable, Set<List<Object>>> claimed = new IdentityHashMap<>();

  private LogFile(Mapping mapping) {
    this.mapping = mapping;
    context = mapping.context;
    mapping.keepMostDetailed(table -> hasTimes(table) ? 1 : 0, table -> "no times");
    context
        .answers()
        .value(Field.CHANNEL)
        .filter(
            any ->
                mapping.written(Field.CHANNEL).map(context.names()::channel).distinct().count() > 1)
        .ifPresent(
            channel ->
                mapping.notes.add("it names several stations, and all were taken for " + channel));
    // Any column of dates may show the order of day and month.
    List<String> evidence =
        Stream.of(
                mapping.written(Field.DATE),
                context.answers().value(Field.DATE).stream(),
                mapping.tables.stream()
                    .flatMap(table -> table.columns().stream())
                    .flatMap(column -> column.cells().stream().limit(SAMPLED_CELLS)))
            .flatMap(cells -> cells)
            .distinct()
            .toList();
    Dates.Order stated = context.conventions().dateOrder();
    dates =
        FlightDates.among(
            evidence, stated, stated, context.options().dateOrder(), Duration.ZERO, false);
  }

  /**
   * Opens a file, to be read.
   *
   * @throws InputException if it is no log at all
   */
  public static TableFile open(String name, byte[] content, ReadingContext context) {
    FileKind kind =
        FileKind.of(content)
            .filter(
                EnumSet.of(FileKind.INVOICE, FileKind.TIP_LOG, FileKind.RIVENDELL_LOG)::contains)
            .orElse(null);
    if (kind == null) {
      return TableFile.of(name, content, context);
    }
    Allowance.reserve(8L * content.length);
    List<String> notes = new ArrayList<>();
    String text = TextFile.decode(content, context.conventions().codePage(), notes::add);
    List<Sheet.Row> rows =
        switch (kind) {
          case INVOICE -> Invoice.rows(name, text, notes);
          case TIP_LOG -> TipLog.rows(name, text, context.names());
          default -> RivendellLog.rows(name, text, context);
        };
    return new TableFile(name, List.of(Tab.of(rows)), notes, context);
  }

  public static StationLog read(String name, TableFile file) {
    List<LocalDate> period = new ArrayList<>();
    TableFile.Applied<Spot> applied =
        file.read(
            mapping -> {
              LogFile reader = new LogFile(mapping);
              mapping.tables.forEach(reader::read);
              if (reader.spots.isEmpty()) {
                throw new SheetFault(
                    mapping.tables.stream().allMatch(table -> table.entries().isEmpty())
                        ? "there are no spots under a known header; the header row should be like channel,date,time,creative,length,rate, or use "
                            + mapping.context.howToMap("HEADER", Field.TIME)
                            + " and the like"
                        : "none of its rows is a spot that aired");
              }
              period.addAll(reader.period);
              return reader.spots;
            });
    return new StationLog(
        name,
        applied.items(),
        period.stream().min(LocalDate::compareTo).orElse(null),
        period.stream().max(LocalDate::compareTo).orElse(null),
        applied.reading());
  }

  private static boolean hasTimes(MappedTable table) {
    return LogTimes.areIn(table)
        || table
            .column(Field.DATE)
            .filter(column -> column.cells().stream().anyMatch(cell -> cell.contains(":")))
            .isPresent();
  }

  private void read(MappedTable table) {
    if (!hasTimes(table) && !table.entries().isEmpty()) {
      throw new SheetFault(
          String.valueOf(table.lacks(Field.TIME, "", context).getMessage())
                  .replaceFirst(", or( else)? give.*", "")
              + ". If it is an order, read it with `reconcile`");
    }
    LogTimes times = new LogTimes(table, context);
    Billing billing = new Billing(table, mapping);
    mapping.forEachRow(
        table,
        row -> {
          if (LogTimes.areIn(table) && LogTimes.cellOf(row).isEmpty()) {
            row.note("has no time, so it was taken as scheduled but not aired, and left out");
          } else if (row.readIfAble(Field.COUNT, Amounts::count).orElse(1) == 0) {
            row.note("counts no spot, and was left out");
          } else {
            spotsIn(row, times).forEach(spot -> billing.add(row, spot));
          }
        });
    List<Spot> own = billing.settle();
    requireNoCopy(table, own);
    spots.addAll(own);
  }

  /** A tab of all stations beside a tab for each would bill every spot twice. */
  private void requireNoCopy(MappedTable table, List<Spot> own) {
    if (mapping.tables.size() > 1 && !own.isEmpty()) {
      Set<List<Object>> identities =
          own.stream().map(Billing::identity).collect(Collectors.toSet());
      for (Map.Entry<MappedTable, Set<List<Object>>> earlier : claimed.entrySet()) {
        if (!earlier.getKey().tabName().equals(table.tabName())
            && (earlier.getValue().containsAll(identities)
                || identities.containsAll(earlier.getValue()))) {
          throw new SheetFault(
              table.where(table.headerRow())
                  + ": its spots repeat those of the tab "
                  + Messages.quote(earlier.getKey().tabName())
                  + "; choose one with "
                  + context.howToState(Field.TAB, "NAME"));
        }
      }
      claimed.put(table, identities);
    }
  }

  private List<Spot> spotsIn(MappedRow row, LogTimes reader) {
    String channel = row.channel();
    Optional<Cell> timeCell = LogTimes.cellOf(row);
    Optional<Dates.Stamp> stamp =
        timeCell
            .filter(cell -> DATED.matcher(cell.text()).find())
            .or(() -> row.get(Field.DATE).filter(any -> timeCell.isEmpty()))
            .map(
                cell ->
                    cell.read(
                        text ->
                            dates
                                .moment(text)
                                .orElseGet(() -> new Dates.Stamp(day(text), Duration.ZERO, null))));
    List<Duration> times =
        stamp
            .map(Dates.Stamp::time)
            .map(List::of)
            .orElseGet(() -> reader.read(row, timeCell.orElseThrow()));
    Allowance.reserve(SPOT_BYTES * times.size());
    if (row.readIfAble(Field.COUNT, Amounts::count).orElse(0) > times.size()) {
      throw row.get(Field.COUNT)
          .orElseThrow()
          .fault(
              "it counts more spots than it has times; ask the station for the time of each, or use "
                  + context.howToMap(
                      row.table().column(Field.COUNT).map(Column::header).orElse("count"),
                      Field.IGNORE));
    }
    // Spreadsheets put a time that has no date on their first day.
    Optional<LocalDate> ownDay = stamp.map(Dates.Stamp::date).filter(day -> day.getYear() > 1904);
    Optional<ZoneId> ownZone = stamp.<ZoneId>map(Dates.Stamp::offset).or(row::zone);
    String creative =
        row.get(Field.CREATIVE)
            .map(cell -> cell.read(text -> ads.get(text, this::adIn)))
            .orElse(null);
    if (Stream.of(Field.CREATIVE, Field.CART, Field.ADVERTISER)
        .allMatch(field -> row.get(field).isEmpty() && row.table().column(field).isEmpty())) {
      throw row.table().lacks(Field.CREATIVE, "ID", context);
    }
    Stream.of(Field.START_DATE, Field.END_DATE)
        .flatMap(field -> row.get(field).stream())
        .map(cell -> cell.read(this::day))
        .filter(day -> !period.contains(day))
        .forEach(period::add);
    String source = row.table().where(row.row().number()).replace("\"", "");
    LocalDateTime midnight = ownDay.orElseGet(() -> dayOf(row)).atStartOfDay();
    return IntStream.range(0, times.size())
        .mapToObj(
            at ->
                new Spot(
                    times.size() > 1 ? source + ", time " + (at + 1) : source,
                    channel,
                    midnight.plus(times.get(at)),
                    ownDay.isPresent() || times.get(at).toDays() > 0,
                    ownZone.orElseGet(() -> context.zoneOf(channel)),
                    ownZone.isPresent(),
                    creative,
                    row.read(Field.CART, text -> text).orElse(null),
                    row.read(Field.ADVERTISER, text -> text).orElse(null),
                    lengthSeconds(row),
                    Billing.rate(row, times.size())))
        .toList();
  }

  private static @Nullable Double lengthSeconds(MappedRow row) {
    boolean isInMillis =
        row.table()
            .column(Field.LENGTH)
            .filter(column -> IN_MILLISECONDS.matcher(column.header()).find())
            .isPresent();
    return (isInMillis
            ? row.readIfAble(Field.LENGTH, text -> Amounts.money(text).longValue())
            : row.readIfAble(Field.LENGTH, Amounts::length).map(Duration::toMillis))
        .filter(millis -> millis > 0)
        .map(millis -> millis / 1000.0)
        .orElse(null);
  }

  private LocalDate dayOf(MappedRow row) {
    boolean hasColumn = row.table().column(Field.DATE).isPresent();
    if (!hasColumn && row.get(Field.MONTH).isPresent() && row.get(Field.DAY_OF_MONTH).isPresent()) {
      Cell day = row.get(Field.DAY_OF_MONTH).orElseThrow();
      String year =
          row.get(Field.YEAR)
              .orElseThrow(() -> row.table().lacks(Field.YEAR, "2026", context))
              .text();
      return day.withText(
              (year.length() == 2 ? "20" : "")
                  + year
                  + "-"
                  + row.get(Field.MONTH).orElseThrow().text()
                  + "-"
                  + day.text())
          .read(this::day);
    }
    LocalDate day =
        row.get(Field.DATE)
            .orElseThrow(() -> row.table().lacks(Field.DATE, "2026-01-05", context))
            .read(this::day);
    // The date over a week's rows is not each one's.
    if (!hasColumn
        && row.remarks()
            .filter(cell -> cell.text().length() > 2)
            .map(cell -> Weekdays.meantByHeader(cell.text()))
            .anyMatch(named -> !named.isEmpty() && !named.contains(day.getDayOfWeek()))) {
      throw row.fault("its weekday is not that of " + day + "; give the dates a column");
    }
    return day;
  }

  /** A log is of the past, so a date with no year is in the last twelve months. */
  private LocalDate day(String text) {
    return days.get(
        text,
        any ->
            dates.date(
                text,
                context
                    .answers()
                    .value(Field.YEAR)
                    .map(year -> LocalDate.of(Amounts.count(year), 7, 2))
                    .orElse(context.today().minusMonths(5))));
  }

  /** An id may be followed or preceded by its title. */
  private String adIn(String cell) {
    KnownNames names = context.names();
    List<String> ids =
        names.isAd(cell)
            ? List.of()
            : Pattern.compile("[\\s/(),]+")
                .splitAsStream(cell)
                .filter(word -> names.isAd(word) || Creatives.isCode(word))
                .toList();
    return ids.size() == 1 ? ids.get(0) : cell;
  }
}
