package io.spotwatch.audit.log.read;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Creatives;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.log.Spot;
import io.spotwatch.audit.log.StationLog;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.FileKind;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import io.spotwatch.base.time.Dates;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads a station's log or invoice, in any of its formats. What it cannot read stops it, and what
 * it does not use is named.
 */
public final class LogFile {
  private static final Pattern AFTER_MIDNIGHT = Pattern.compile("(?i)(?<=[\\d ])xm?$");
  private static final Pattern DATED = Pattern.compile("[-/.]\\d+[-/.]|\\p{L}{3}.*\\d{4}");
  private static final long SPOT_BYTES = 300;
  private static final int SAMPLED_CELLS = 200;

  private final Mapping mapping;
  private final ReadingContext context;
  private final FlightDates dates;
  private final Memo<String, LocalDate> days = new Memo<>();
  private final Memo<String, String> ads = new Memo<>();
  private final List<Spot> spots = new ArrayList<>();
  private final List<LocalDate> period = new ArrayList<>();

  private LogFile(Mapping mapping) {
    this.mapping = mapping;
    context = mapping.context;
    mapping.keepMostDetailed(table -> hasTimes(table) ? 1 : 0, table -> "no times");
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
    return table.column(Field.TIME).isPresent()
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
    int first = spots.size();
    mapping.forEachRow(
        table,
        row -> {
          if (table.column(Field.TIME).isPresent() && row.get(Field.TIME).isEmpty()) {
            row.note("has no time, so it was taken as scheduled but not aired, and left out");
          } else {
            Allowance.reserve(SPOT_BYTES);
            spots.add(spot(row));
          }
        });
    checkTotal(table, spots.subList(first, spots.size()));
  }

  private Spot spot(MappedRow row) {
    String channel = row.channel();
    Optional<Dates.Stamp> stamp =
        row.get(Field.TIME)
            .filter(cell -> DATED.matcher(cell.text()).find())
            .or(() -> row.get(Field.DATE).filter(any -> row.get(Field.TIME).isEmpty()))
            .map(
                cell ->
                    cell.read(
                        text ->
                            dates
                                .moment(text)
                                .orElseGet(() -> new Dates.Stamp(day(text), Duration.ZERO, null))));
    Duration time =
        stamp
            .map(Dates.Stamp::time)
            .orElseGet(() -> row.read(Field.TIME, LogFile::timeOfDay).orElseThrow());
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
    return new Spot(
        row.table().where(row.row().number()).replace("\"", ""),
        channel,
        ownDay.orElseGet(() -> dayOf(row)).atStartOfDay().plus(time),
        ownDay.isPresent() || time.toDays() > 0,
        ownZone.orElseGet(() -> context.zoneOf(channel)),
        ownZone.isPresent(),
        creative,
        row.read(Field.CART, text -> text).orElse(null),
        row.read(Field.ADVERTISER, text -> text).orElse(null),
        row.readIfAble(Field.LENGTH, Amounts::length)
            .filter(length -> !length.isZero())
            .map(length -> length.toMillis() / 1000.0)
            .orElse(null),
        row.readIfAble(Field.RATE, Amounts::money).orElse(null));
  }

  private LocalDate dayOf(MappedRow row) {
    if (row.get(Field.DATE).isEmpty()
        && row.get(Field.MONTH).isPresent()
        && row.get(Field.DAY_OF_MONTH).isPresent()) {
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
    return row.get(Field.DATE)
        .orElseThrow(() -> row.table().lacks(Field.DATE, "2026-01-05", context))
        .read(this::day);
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

  /** XM marks the hours after midnight, which belong to the day before. */
  private static Duration timeOfDay(String text) {
    java.util.regex.Matcher mark = AFTER_MIDNIGHT.matcher(text);
    return mark.find()
        ? Dates.timeOfDay(mark.replaceFirst("a")).plusDays(1)
        : Dates.timeOfDay(text);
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

  /** The sums under the rates are of parts of the table, or the last is of all of it. */
  private void checkTotal(MappedTable table, List<Spot> own) {
    List<Cell> sums =
        table.totals().stream()
            .map(row -> table.cell(row, Field.RATE))
            .filter(cell -> Shape.MONEY.fits(cell.text(), context))
            .toList();
    BigDecimal billed =
        own.stream()
            .map(Spot::rate)
            .filter(Objects::nonNull)
            .reduce(BigDecimal.ZERO, BigDecimal::add);
    List<BigDecimal> stated = sums.stream().map(cell -> Amounts.money(cell.text())).toList();
    if (!sums.isEmpty()
        && Stream.of(
                stated.get(stated.size() - 1),
                stated.stream().reduce(BigDecimal.ZERO, BigDecimal::add))
            .allMatch(sum -> sum.subtract(billed).abs().doubleValue() > 0.5)) {
      Cell last = sums.get(sums.size() - 1);
      mapping.notes.add(
          table.where(last.row())
              + ": the total is "
              + last.text()
              + ", but the spots come to "
              + billed.toPlainString());
    }
  }
}
