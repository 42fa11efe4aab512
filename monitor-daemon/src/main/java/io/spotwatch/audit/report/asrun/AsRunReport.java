package io.spotwatch.audit.report.asrun;

import io.spotwatch.audit.report.Remarks;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.StoredClips;
import io.spotwatch.audit.report.StoredNames;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.Heading;
import io.spotwatch.audit.report.format.NoteTable;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.DetectionFilter;
import io.spotwatch.ledger.DetectionLog;
import io.spotwatch.ledger.TemplateHistory;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** The as-run log and its totals. */
public final class AsRunReport {
  private static final String LOG_TITLE = "As-run log";

  /** About 10 MB. */
  private static final int MAX_HELD_ROWS = 20_000;

  /** What totals are grouped by. */
  public enum By {
    AD,
    CHANNEL,
    DAY,
    DAYPART
  }

  private static final class Total {
    final String key;
    @Nullable String advertiser;
    long airings;
    long complete;
    double airtimeSeconds;

    Total(String key) {
      this.key = key;
    }
  }

  private record Entry(
      Detection detection,
      Instant start,
      ReportSettings local,
      @Nullable Integer position,
      @Nullable Integer breakSize) {}

  private final DetectionLog log;
  private final ReportFilter filter;
  private final ReportSettings settings;
  private final Set<String> music;
  private final List<String> channels;
  private final List<String> notes;
  private final Map<By, Map<String, Total>> totals = new EnumMap<>(By.class);

  public AsRunReport(
      DetectionLog log, CoverageLog coverage, ReportFilter filter, ReportSettings settings) {
    this.log = log;
    this.filter = filter;
    this.settings = settings;
    TemplateHistory history = new TemplateHistory(coverage);
    music = history.music();
    channels = filter.channel() == null ? log.channels() : List.of(filter.channel());
    notes = filter.unknownNames(StoredNames.of(log, coverage, history, settings));
  }

  /** The filter's names that are not known. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Writes the log and all totals, or with {@code only}, those totals alone. CSV holds one table,
   * so without {@code only} it gets just the log.
   */
  public void write(OutputStream out, DocumentFormat format, @Nullable By only) throws IOException {
    clearTotals();
    try (Document document =
        format.open(
            out,
            new Heading("Proof of play", subtitle(), settings.letterhead()),
            new StoredClips(log, settings))) {
      if (only != null) {
        try (Table table = totalColumns(only).open(document, "items", title(only))) {
          countAll(out);
          for (Total total : totals(only)) {
            table.row(totalColumns(only).of(total));
          }
        }
      } else if (format.isForReading()) {
        List<String> shown =
            new ArrayList<>(
                List.of(
                    "channel",
                    "localTime",
                    "templateId",
                    "title",
                    "advertiser",
                    "airtimeSeconds",
                    "complete",
                    "inBreak",
                    "remarks",
                    "id"));
        if (zones().size() > 1) {
          shown.add(2, "timeZone");
        }
        writeTotalsThenLog(document, out, columns().only(shown.toArray(String[]::new)));
      } else {
        writeLog(
            document,
            out,
            columns()
                .only(
                    "id",
                    "channel",
                    "start",
                    "end",
                    "localTime",
                    "day",
                    "daypart",
                    "templateId",
                    "advertiser",
                    "campaign",
                    "title",
                    "airtimeSeconds",
                    "templateSeconds",
                    "complete",
                    "positionInBreak",
                    "breakSize",
                    "confidence",
                    "remarks",
                    "timeZone"),
            this::count);
        if (format != DocumentFormat.CSV) {
          writeAllTotals(document);
        }
      }
      NoteTable.write(document, format, notes);
    }
  }

  private void clearTotals() {
    List<String> dayparts = settings.dayparts().stream().map(ReportSettings.Daypart::name).toList();
    Stream.of(By.values())
        .forEach(
            by ->
                totals.put(
                    by,
                    by == By.DAYPART
                        ? new TreeMap<>(Comparator.comparingInt(dayparts::indexOf))
                        : new TreeMap<>()));
  }

  private Columns<Entry> columns() {
    return new Columns<Entry>()
        .add("id", entry -> entry.detection().id())
        .add("channel", entry -> entry.detection().channel())
        .add("start", Entry::start)
        .add("end", entry -> entry.detection().end())
        .add("localTime", entry -> LocalDateTime.ofInstant(entry.start(), entry.local.zone()))
        .add("timeZone", entry -> entry.local.zone().getId())
        .add("day", entry -> entry.local.dayOf(entry.start()))
        .add("daypart", entry -> entry.local.daypartOf(entry.start()))
        .add("templateId", entry -> entry.detection().templateId())
        .add("advertiser", entry -> entry.detection().advertiser())
        .add("campaign", entry -> entry.detection().metadata().get("campaign"))
        .add("title", entry -> entry.detection().metadata().get("title"))
        .add("airtimeSeconds", entry -> entry.detection().airtimeSeconds())
        .add("templateSeconds", entry -> entry.detection().templateSeconds())
        .add("complete", entry -> entry.detection().complete())
        .add("positionInBreak", Entry::position)
        .add("breakSize", Entry::breakSize)
        .add(
            "inBreak",
            entry ->
                entry.position() == null ? null : entry.position() + " of " + entry.breakSize())
        .add("confidence", entry -> entry.detection().confidence())
        .add("remarks", entry -> Remarks.on(entry.detection()));
  }

  /** A log that is short enough to hold is read only once. */
  private void writeTotalsThenLog(Document document, OutputStream out, Columns<Entry> columns)
      throws IOException {
    List<List<? extends @Nullable Object>> rows = new ArrayList<>();
    readLog(
        out,
        entry -> {
          rows.add(columns.of(entry));
          count(entry);
        },
        () -> rows.size() > MAX_HELD_ROWS);
    if (rows.size() > MAX_HELD_ROWS) {
      rows.clear();
      clearTotals();
      countAll(out);
      writeAllTotals(document);
      writeLog(document, out, columns, entry -> {});
      return;
    }
    writeAllTotals(document);
    try (Table table = columns.open(document, "items", LOG_TITLE)) {
      for (List<? extends @Nullable Object> row : rows) {
        table.row(row);
      }
    }
  }

  private void writeLog(
      Document document, OutputStream out, Columns<Entry> columns, Consumer<Entry> also)
      throws IOException {
    try (Table table = columns.open(document, "items", LOG_TITLE)) {
      readLog(
          out,
          entry -> {
            table.row(columns.of(entry));
            also.accept(entry);
          },
          table::isFull);
    }
  }

  /** Flushing after each batch finds out whether anyone is still reading. */
  private void readLog(OutputStream out, IOConsumer<Entry> entries, BooleanSupplier hasEnough)
      throws IOException {
    for (String channel : channels) {
      if (hasEnough.getAsBoolean()) {
        return;
      }
      ReportSettings local = settings.on(channel);
      log.inBreaks(
          filter.on(channel, local),
          music,
          settings.breakGap(),
          batch -> {
            for (DetectionLog.Placed placed : batch) {
              entries.accept(
                  new Entry(
                      placed.detection(),
                      Objects.requireNonNull(placed.detection().start()),
                      local,
                      placed.position(),
                      placed.breakSize()));
            }
            out.flush();
            return !hasEnough.getAsBoolean();
          });
    }
  }

  private void countAll(OutputStream out) throws IOException {
    for (String channel : channels) {
      ReportSettings local = settings.on(channel);
      log.airtimes(
          filter.on(channel, local),
          batch -> {
            batch.forEach(airtime -> count(channel, local, airtime));
            out.flush();
            return true;
          });
    }
  }

  private void count(Entry entry) {
    Detection found = entry.detection;
    count(
        found.channel(),
        entry.local,
        new DetectionLog.Airtime(
            found.templateId(),
            found.advertiser(),
            entry.start,
            found.complete(),
            found.airtimeSeconds()));
  }

  private void count(String channel, ReportSettings local, DetectionLog.Airtime airtime) {
    totals.forEach(
        (by, groups) -> {
          String key =
              switch (by) {
                case AD -> airtime.templateId();
                case CHANNEL -> channel;
                case DAY -> local.dayOf(airtime.start()).toString();
                case DAYPART -> local.daypartOf(airtime.start());
              };
          Total total = groups.computeIfAbsent(key, Total::new);
          total.advertiser = airtime.advertiser();
          total.airings++;
          total.complete += airtime.complete() ? 1 : 0;
          total.airtimeSeconds += airtime.seconds();
        });
  }

  private void writeAllTotals(Document document) throws IOException {
    for (By by : By.values()) {
      totalColumns(by).write(document, "by" + Table.title(by.name()), title(by), totals(by));
    }
  }

  private Collection<Total> totals(By by) {
    return Objects.requireNonNull(totals.get(by)).values();
  }

  private static String title(By by) {
    return "By " + by.name().toLowerCase(Locale.ROOT);
  }

  private static Columns<Total> totalColumns(By by) {
    Columns<Total> columns =
        new Columns<Total>()
            .add(
                by == By.AD ? "templateId" : by.name().toLowerCase(Locale.ROOT),
                total -> total.key);
    if (by == By.AD) {
      columns.add("advertiser", total -> total.advertiser);
    }
    return columns
        .add("airings", total -> total.airings)
        .add("complete", total -> total.complete)
        .add("incomplete", total -> total.airings - total.complete)
        .add("airtimeSeconds", total -> Json.round(total.airtimeSeconds));
  }

  private List<String> zones() {
    return channels.isEmpty()
        ? List.of(settings.zone().getId())
        : channels.stream().map(channel -> settings.on(channel).zone().getId()).distinct().toList();
  }

  private String subtitle() {
    ReportSettings first = settings.inZone(ZoneId.of(zones().get(0)));
    DetectionFilter period = filter.on(null, first);
    Function<Instant, String> local =
        time -> Table.readable(LocalDateTime.ofInstant(time, first.zone()));
    return Stream.of(
            filter.advertiser(),
            filter.templateId(),
            filter.channel(),
            filter.complete() == null
                ? null
                : filter.complete() ? "complete airings" : "incomplete airings",
            period.from() == null ? null : "from " + local.apply(period.from()),
            period.to() == null ? null : "until " + local.apply(period.to()),
            "times in " + String.join(" and ", zones()))
        .filter(Objects::nonNull)
        .collect(Collectors.joining(", "));
  }
}
