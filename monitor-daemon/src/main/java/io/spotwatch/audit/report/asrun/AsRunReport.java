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
import io.spotwatch.base.event.Loudness;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.CoverageLog;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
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

  private record Entry(
      Detection detection,
      Instant start,
      ReportSettings local,
      @Nullable Integer position,
      @Nullable Integer breakSize) {
    @Nullable Object loudness(Function<Loudness, @Nullable Object> figure) {
      return detection.loudness() == null ? null : figure.apply(detection.loudness());
    }
  }

  private final AiringLog log;
  private final ReportFilter filter;
  private final ReportSettings settings;
  private final CoverageLog coverage;
  private final Instant now;
  private final Set<String> knownChannels;
  private final List<String> channels;
  private final List<String> notes;
  private List<Totals> totals = List.of();
  private @Nullable HeardTime heard;

  public AsRunReport(
      AiringLog log,
      CoverageLog coverage,
      ReportFilter filter,
      ReportSettings settings,
      Instant now) {
    this.log = log.withPresentAdvertisers();
    this.filter = filter;
    this.settings = settings;
    this.coverage = coverage;
    this.now = now;
    channels = filter.channel() == null ? log.channels() : List.of(filter.channel());
    StoredNames known = StoredNames.of(log, coverage, settings);
    knownChannels = filter.channel() == null ? known.channels() : Set.of(filter.channel());
    notes = filter.unknownNames(known);
  }

  /** What totals can be grouped by. */
  public static List<String> groupings(AiringLog log) {
    return Totals.choices(log);
  }

  /**
   * The one of those that a person means.
   *
   * @throws IllegalArgumentException with the others
   */
  public static String grouping(String written, AiringLog log) {
    List<String> all = groupings(log);
    return Stream.concat(
            all.stream().filter(written::equals), all.stream().filter(written::equalsIgnoreCase))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("write one of " + String.join(", ", all)));
  }

  /** The filter's names that are not known. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Writes the log and all totals, or with {@code only}, those totals alone. CSV holds one table,
   * so without {@code only} it gets just the log.
   */
  public void write(OutputStream out, DocumentFormat format, @Nullable String only)
      throws IOException {
    clearTotals(only == null ? Totals.USUAL : List.of(only));
    try (Document document =
        format.open(
            out,
            new Heading("Proof of play", subtitle(), settings.letterhead()),
            new StoredClips(log, settings))) {
      if (only != null) {
        totals.get(0).write(document, "items", this::heard, () -> countAll(out));
        if (format != DocumentFormat.CSV) {
          heard().write(document);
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
                    "timeZone",
                    "ambiguous",
                    "outOfFlight",
                    "loudnessLufs",
                    "truePeakDbtp",
                    "loudnessPass"),
            this::count);
        if (format != DocumentFormat.CSV) {
          writeAllTotals(document);
        }
      }
      NoteTable.write(document, format, notes);
    }
  }

  private void clearTotals(List<String> groupings) {
    totals = groupings.stream().map(by -> new Totals(by, settings)).toList();
  }

  private HeardTime heard() {
    if (heard == null) {
      heard = HeardTime.of(knownChannels, filter, coverage, settings, now);
    }
    return heard;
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
        .add("ambiguous", entry -> !entry.detection().alternatives().isEmpty())
        .add("outOfFlight", entry -> entry.detection().airedOutOfFlight())
        .add("confidence", entry -> entry.detection().confidence())
        .add("loudnessLufs", entry -> entry.loudness(Loudness::integratedLufs))
        .add("truePeakDbtp", entry -> entry.loudness(Loudness::truePeakDbtp))
        .add("loudnessPass", entry -> entry.loudness(Loudness::pass))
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
      clearTotals(Totals.USUAL);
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
          settings.breakGap(),
          batch -> {
            for (AiringLog.Placed placed : batch) {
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
          totals.get(0).detail(),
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
        new AiringLog.Airtime(
            found.templateId(),
            found.advertiser(),
            entry.start,
            found.complete(),
            found.airtimeSeconds(),
            null));
  }

  private void count(String channel, ReportSettings local, AiringLog.Airtime airtime) {
    totals.forEach(some -> some.count(channel, local, airtime));
  }

  private void writeAllTotals(Document document) throws IOException {
    for (Totals some : totals) {
      some.write(document, null, this::heard, () -> {});
    }
  }

  private List<String> zones() {
    return channels.isEmpty()
        ? List.of(settings.zone().getId())
        : channels.stream().map(channel -> settings.on(channel).zone().getId()).distinct().toList();
  }

  private String subtitle() {
    ReportSettings first = settings.inZone(ZoneId.of(zones().get(0)));
    AiringFilter period = filter.on(null, first);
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
