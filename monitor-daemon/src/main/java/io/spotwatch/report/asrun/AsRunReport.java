package io.spotwatch.report.asrun;

import io.spotwatch.event.Detection;
import io.spotwatch.event.Json;
import io.spotwatch.report.Remarks;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.report.format.Columns;
import io.spotwatch.report.format.Document;
import io.spotwatch.report.format.Table;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionFilter;
import io.spotwatch.store.DetectionLog;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The as-run log and its totals. */
public final class AsRunReport {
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

  private final AsRunLog log;
  private final DetectionFilter filter;
  private final ReportSettings settings;
  private final Map<By, Map<String, Total>> totals = new EnumMap<>(By.class);

  public AsRunReport(
      DetectionLog detections,
      CoverageLog coverage,
      DetectionFilter filter,
      ReportSettings settings) {
    log = new AsRunLog(detections, coverage, filter, settings);
    this.filter = filter;
    this.settings = settings;
  }

  /**
   * Writes the log and all totals, or with {@code only}, those totals alone. CSV holds one table,
   * so without {@code only} it gets just the log.
   */
  public void write(OutputStream out, Document.Format format, @Nullable By only)
      throws IOException {
    totals.clear();
    List<String> dayparts = settings.dayparts().stream().map(ReportSettings.Daypart::name).toList();
    Stream.of(By.values())
        .forEach(
            by ->
                totals.put(
                    by,
                    by == By.DAYPART
                        ? new TreeMap<>(Comparator.comparingInt(dayparts::indexOf))
                        : new TreeMap<>()));
    try (Document document = format.open(out, "Proof of play", subtitle())) {
      if (only != null) {
        log.forEach(this::count);
        writeTotals(document, only, "items");
      } else if (format.isForReading()) {
        log.forEach(this::count);
        writeAllTotals(document);
        writeLog(
            document,
            columns()
                .only(
                    "channel",
                    "localTime",
                    "templateId",
                    "advertiser",
                    "airtimeSeconds",
                    "complete",
                    "inBreak",
                    "remarks",
                    "id"),
            entry -> {});
      } else {
        writeLog(
            document,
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
                    "remarks"),
            this::count);
        if (format != Document.Format.CSV) {
          writeAllTotals(document);
        }
      }
    }
  }

  private Columns<AsRunLog.Entry> columns() {
    return new Columns<AsRunLog.Entry>()
        .add("id", entry -> entry.detection().id())
        .add("channel", entry -> entry.detection().channel())
        .add("start", AsRunLog.Entry::start)
        .add("end", entry -> entry.detection().end())
        .add("localTime", entry -> LocalDateTime.ofInstant(entry.start(), settings.zone()))
        .add("day", entry -> settings.dayOf(entry.start()))
        .add("daypart", entry -> settings.daypartOf(entry.start()))
        .add("templateId", entry -> entry.detection().templateId())
        .add("advertiser", entry -> entry.detection().advertiser())
        .add("campaign", entry -> entry.detection().metadata().get("campaign"))
        .add("title", entry -> entry.detection().metadata().get("title"))
        .add("airtimeSeconds", entry -> entry.detection().airtimeSeconds())
        .add("templateSeconds", entry -> entry.detection().templateSeconds())
        .add("complete", entry -> entry.detection().complete())
        .add("positionInBreak", AsRunLog.Entry::position)
        .add("breakSize", AsRunLog.Entry::breakSize)
        .add(
            "inBreak",
            entry ->
                entry.position() == null ? null : entry.position() + " of " + entry.breakSize())
        .add("confidence", entry -> entry.detection().confidence())
        .add("remarks", entry -> Remarks.on(entry.detection()));
  }

  private void writeLog(Document document, Columns<AsRunLog.Entry> columns, AsRunLog.Visitor also)
      throws IOException {
    try (Table table = columns.open(document, "items", "As-run log")) {
      log.forEach(
          entry -> {
            table.row(columns.of(entry));
            also.visit(entry);
          });
    }
  }

  private void count(AsRunLog.Entry entry) {
    Detection detection = entry.detection();
    totals.forEach(
        (by, groups) -> {
          String key =
              switch (by) {
                case AD -> detection.templateId();
                case CHANNEL -> detection.channel();
                case DAY -> settings.dayOf(entry.start()).toString();
                case DAYPART -> settings.daypartOf(entry.start());
              };
          Total total = groups.computeIfAbsent(key, Total::new);
          total.advertiser = detection.advertiser();
          total.airings++;
          total.complete += detection.complete() ? 1 : 0;
          total.airtimeSeconds += detection.airtimeSeconds();
        });
  }

  private void writeAllTotals(Document document) throws IOException {
    for (By by : By.values()) {
      writeTotals(document, by, "by" + Table.title(by.name()));
    }
  }

  private void writeTotals(Document document, By by, String key) throws IOException {
    String name = by.name().toLowerCase(Locale.ROOT);
    Columns<Total> columns =
        new Columns<Total>().add(by == By.AD ? "templateId" : name, total -> total.key);
    if (by == By.AD) {
      columns.add("advertiser", total -> total.advertiser);
    }
    columns
        .add("airings", total -> total.airings)
        .add("complete", total -> total.complete)
        .add("incomplete", total -> total.airings - total.complete)
        .add("airtimeSeconds", total -> Json.round(total.airtimeSeconds))
        .write(document, key, "By " + name, Objects.requireNonNull(totals.get(by)).values());
  }

  private String subtitle() {
    Function<Instant, String> local =
        time -> Table.readable(LocalDateTime.ofInstant(time, settings.zone()));
    return Stream.of(
            filter.advertiser(),
            filter.templateId(),
            filter.channel(),
            filter.complete() == null
                ? null
                : filter.complete() ? "complete airings" : "incomplete airings",
            filter.from() == null ? null : "from " + local.apply(filter.from()),
            filter.to() == null ? null : "until " + local.apply(filter.to()),
            "times in " + settings.zone())
        .filter(Objects::nonNull)
        .collect(Collectors.joining(", "));
  }
}
