package io.spotwatch.reconcile;

import io.spotwatch.event.Detection;
import io.spotwatch.order.OrderLine;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.report.format.Columns;
import io.spotwatch.report.format.Document;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionFilter;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.store.TemplateHistory;
import io.spotwatch.time.Periods;
import java.io.IOException;
import java.io.OutputStream;
import java.text.Normalizer;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What aired against what was bought. */
public final class Reconciliation {
  /** What a summary is grouped by. */
  public enum By {
    LINE,
    CHANNEL
  }

  /** The findings of one order line, or of one channel. */
  private record Summary(@Nullable OrderLine line, String channel, List<Finding> findings) {
    long count(Verdict verdict) {
      return findings.stream().filter(finding -> finding.verdict() == verdict).count();
    }
  }

  private final ReportSettings settings;
  private final List<Summary> lines = new ArrayList<>();
  private final List<Finding> unordered = new ArrayList<>();

  /**
   * Judges the orders.
   *
   * @param onlyTheirAdvertisers whether to leave out unordered airings of other advertisers
   */
  public Reconciliation(
      DetectionLog log,
      CoverageLog coverage,
      List<OrderLine> orders,
      ReportSettings settings,
      boolean onlyTheirAdvertisers) {
    this.settings = settings;

    TemplateHistory history = new TemplateHistory(coverage);
    Set<String> channels = new TreeSet<>(log.channels());
    channels.addAll(coverage.channels());
    List<OrderLine> resolved =
        orders.stream().map(line -> resolve(line, channels, history.ids())).toList();
    resolved.forEach(line -> channels.add(line.channel()));

    Periods days =
        Periods.union(
            resolved.stream()
                .map(
                    line ->
                        Periods.between(
                            settings.startOf(line.startDate()),
                            settings.startOf(line.endDate().plusDays(1)))));
    Periods.Period reach = days.widened(Duration.ofDays(1), Duration.ofDays(2)).extent();
    Set<String> creatives =
        resolved.stream().flatMap(line -> line.creatives().stream()).collect(Collectors.toSet());
    Set<String> advertisers =
        creatives.stream()
            .flatMap(id -> history.advertiser(id).stream())
            .collect(Collectors.toCollection(() -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER)));
    Set<String> music = history.music();
    Predicate<Detection> concerned =
        found ->
            creatives.contains(found.templateId())
                || found.alternatives().stream().anyMatch(creatives::contains)
                || (!music.contains(found.templateId())
                    && (!onlyTheirAdvertisers
                        || (found.advertiser() != null
                            && advertisers.contains(found.advertiser()))));

    Summary[] inSheetOrder = new Summary[resolved.size()];
    for (String channel : channels) {
      List<Finding.Airing> airings = new ArrayList<>();
      for (Detection detection :
          log.oldestFirst(DetectionFilter.on(channel, reach.from(), reach.to()))) {
        if (detection.start() != null && concerned.test(detection)) {
          airings.add(Finding.Airing.of(detection, log.mayHideRepeat(detection)));
        }
      }
      List<Integer> own =
          IntStream.range(0, resolved.size())
              .filter(index -> resolved.get(index).channel().equals(channel))
              .boxed()
              .toList();
      ChannelReconciler reconciler =
          new ChannelReconciler(
              channel,
              settings,
              history,
              own.isEmpty() ? List.of() : coverage.heard(channel, reach.from(), reach.to()),
              airings);
      List<List<Finding>> findings = reconciler.judge(own.stream().map(resolved::get).toList());
      for (int i = 0; i < own.size(); i++) {
        inSheetOrder[own.get(i)] = new Summary(resolved.get(own.get(i)), channel, findings.get(i));
      }
      reconciler
          .leftOver()
          .filter(airing -> Periods.of(Stream.of(days.extent())).contains(airing.start()))
          .forEach(
              airing -> unordered.add(new Finding(null, channel, Verdict.UNORDERED, airing, null)));
    }
    lines.addAll(List.of(inSheetOrder));
  }

  /** Writes the verdicts and both summaries, or with {@code only}, that summary alone. */
  public void write(OutputStream out, Document.Format format, @Nullable By only)
      throws IOException {
    try (Document document = format.open(out, "Reconciliation", "times in " + settings.zone())) {
      if (only != null) {
        writeSummary(document, only, "items", format);
        return;
      }
      Iterable<Finding> all =
          () ->
              Stream.concat(
                      lines.stream().flatMap(line -> line.findings.stream()), unordered.stream())
                  .iterator();
      if (!format.isForReading()) {
        findingColumns().write(document, "items", "Verdicts", all);
      }
      if (format != Document.Format.CSV) {
        writeSummary(document, By.LINE, "lines", format);
        writeSummary(document, By.CHANNEL, "channels", format);
      }
      if (format.isForReading()) {
        findingColumns()
            .only(
                "line",
                "channel",
                "day",
                "verdict",
                "localTime",
                "templateId",
                "airtimeSeconds",
                "reason",
                "detectionId")
            .write(document, "items", "Verdicts", all);
      }
    }
  }

  private Columns<Finding> findingColumns() {
    return new Columns<Finding>()
        .add("line", finding -> finding.slot() == null ? null : finding.slot().line().line())
        .add("verdict", finding -> finding.verdict().toString())
        .add("detectionId", ofAiring(Finding.Airing::id))
        .add("channel", Finding::channel)
        .add(
            "day",
            finding ->
                finding.slot() != null
                    ? finding.slot().firstDay()
                    : settings.dayOf(Objects.requireNonNull(finding.airing()).start()))
        .add(
            "creative",
            finding ->
                finding.slot() == null
                    ? null
                    : String.join(", ", finding.slot().line().creatives()))
        .add("templateId", ofAiring(Finding.Airing::templateId))
        .add("start", ofAiring(Finding.Airing::start))
        .add(
            "localTime",
            ofAiring(airing -> LocalDateTime.ofInstant(airing.start(), settings.zone())))
        .add("airtimeSeconds", ofAiring(Finding.Airing::airtimeSeconds))
        .add("makeGoodOwed", Finding::owesMakeGood)
        .add("reason", Finding::doubt);
  }

  private static Function<Finding, @Nullable Object> ofAiring(
      Function<Finding.Airing, Object> cell) {
    return finding -> finding.airing() == null ? null : cell.apply(finding.airing());
  }

  private void writeSummary(Document document, By by, String key, Document.Format format)
      throws IOException {
    Columns<Summary> columns = new Columns<>();
    if (by == By.LINE) {
      columns.add("line", summary -> Objects.requireNonNull(summary.line).line());
    }
    columns.add("channel", Summary::channel);
    if (by == By.LINE) {
      columns.add(
          "creative",
          summary -> String.join(", ", Objects.requireNonNull(summary.line).creatives()));
    }
    columns
        .add("bought", summary -> summary.findings.size())
        .add("delivered", summary -> summary.count(Verdict.AIRED))
        .add(
            "makeGoodsOwed",
            summary -> summary.findings.stream().filter(Finding::owesMakeGood).count())
        .add(
            "inDoubt",
            summary ->
                summary.findings.stream().filter(finding -> finding.doubt() != null).count());
    if (!format.isForReading()) {
      Map.of(
              "short",
              Verdict.SHORT,
              "wrongCreative",
              Verdict.WRONG_CREATIVE,
              "outsideWindow",
              Verdict.OUTSIDE_WINDOW,
              "tooClose",
              Verdict.TOO_CLOSE,
              "missed",
              Verdict.MISSED,
              "unverifiable",
              Verdict.UNVERIFIABLE)
          .entrySet()
          .stream()
          .sorted(Map.Entry.comparingByValue())
          .forEach(
              verdict ->
                  columns.add(verdict.getKey(), summary -> summary.count(verdict.getValue())));
    }
    Map<String, Summary> byChannel = new TreeMap<>();
    lines.forEach(
        line ->
            byChannel
                .computeIfAbsent(
                    line.channel, channel -> new Summary(null, channel, new ArrayList<>()))
                .findings
                .addAll(line.findings));
    columns.write(
        document,
        key,
        by == By.LINE ? "By line" : "By station",
        by == By.LINE ? lines : byChannel.values());
  }

  /** Maps a line's names to known ids, ignoring case, and splits a cell that lists several. */
  private static OrderLine resolve(OrderLine line, Set<String> channels, Set<String> ids) {
    List<String> creatives =
        line.creatives().stream()
            .flatMap(
                cell ->
                    ids.contains(spelling(cell, ids))
                        ? Stream.of(cell)
                        : Pattern.compile("\\s*[,;|\\n]\\s*").splitAsStream(cell))
            .flatMap(
                item ->
                    ids.contains(spelling(item, ids))
                            || Pattern.compile("[\\s/]+")
                                .splitAsStream(item)
                                .noneMatch(word -> ids.contains(spelling(word, ids)))
                        ? Stream.of(item)
                        : Pattern.compile("[\\s/]+").splitAsStream(item))
            .filter(item -> !item.isEmpty())
            .map(item -> spelling(item, ids))
            .toList();
    return new OrderLine(
        line.line(),
        spelling(line.channel(), channels),
        creatives,
        line.startDate(),
        line.endDate(),
        line.days(),
        line.from(),
        line.to(),
        line.count(),
        line.perWeek(),
        line.separation());
  }

  /**
   * The one known name that differs from this one in case alone, if the name itself is not known.
   */
  private static String spelling(String written, Set<String> known) {
    String name = Normalizer.normalize(written, Normalizer.Form.NFC);
    List<String> alike =
        known.contains(name) ? List.of() : known.stream().filter(name::equalsIgnoreCase).toList();
    return alike.size() == 1 ? alike.get(0) : name;
  }
}
