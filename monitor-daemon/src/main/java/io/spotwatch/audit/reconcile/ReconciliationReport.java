package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.cell.Creative;
import io.spotwatch.audit.cell.Window;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.StoredClips;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.Heading;
import io.spotwatch.audit.report.format.NoteTable;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.ledger.VerdictFacts;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Writes a reconciliation's tables. Flushing between channels finds out whether anyone is still
 * reading.
 */
final class ReconciliationReport {

  private record Item(Finding finding, VerdictFacts.@Nullable Entry citation) {}

  /** The lines of one row of a summary. */
  private record Group(List<OrderLine> lines, List<Finding> findings) {
    long count(Finding.Standing standing) {
      return findings.stream().filter(finding -> finding.standing() == standing).count();
    }
  }

  private record Share(OrderLine line, Creative creative, long delivered, long deliveredInAll) {}

  private final Reconciliation reconciliation;
  private final List<OrderLine> lines;
  private final ReportSettings settings;
  private final OutputStream out;
  private final DocumentFormat format;

  ReconciliationReport(Reconciliation reconciliation, OutputStream out, DocumentFormat format) {
    this.reconciliation = reconciliation;
    this.out = out;
    this.format = format;
    lines = reconciliation.order().lines();
    settings = reconciliation.settings();
  }

  void write(Reconciliation.@Nullable By only, boolean onlyTheirAdvertisers) throws IOException {
    Set<String> zones = new LinkedHashSet<>();
    lines.forEach(line -> zones.add(line.zone().getId()));
    if (only == null) {
      // An unordered airing is in its channel's zone.
      reconciliation
          .records()
          .channels()
          .forEach(channel -> zones.add(settings.on(channel).zone().getId()));
    }
    try (Document document =
        format.open(
            out,
            new Heading("Reconciliation", subtitle(zones), settings.letterhead()),
            new StoredClips(reconciliation.records().log(), settings))) {
      if (only != null) {
        writeSummary(document, only, "items");
      } else if (format.isForReading()) {
        writeSummaries(document);
        summaryColumns(new Columns<>()).write(document, "total", "In all", List.of(group(lines)));
        List<String> shown =
            new ArrayList<>(
                List.of(
                    "line",
                    "channel",
                    "day",
                    "creative",
                    "verdict",
                    "localTime",
                    "templateId",
                    "title",
                    "airtimeSeconds",
                    "reason",
                    "detectionId"));
        if (zones.size() > 1) {
          shown.add(shown.indexOf("localTime") + 1, "timeZone");
        }
        writeItems(
            document, itemColumns().only(shown.toArray(String[]::new)), onlyTheirAdvertisers);
      } else {
        writeItems(document, itemColumns(), onlyTheirAdvertisers);
        if (format != DocumentFormat.CSV) {
          writeSummaries(document);
        }
      }
      NoteTable.write(document, format, reconciliation.notesFor(format));
    }
  }

  private String subtitle(Set<String> zones) {
    Set<String> advertisers =
        reconciliation.records().advertiserNames(Records.purchases(lines).toList());
    return (advertisers.size() == 1 ? advertisers.iterator().next() + ", " : "")
        + Collections.min(lines.stream().map(line -> line.schedule().startDate()).toList())
        + " to "
        + Collections.max(lines.stream().map(line -> line.schedule().endDate()).toList())
        + ", times in "
        + String.join(" and ", zones);
  }

  private void writeItems(Document document, Columns<Item> columns, boolean onlyTheirAdvertisers)
      throws IOException {
    try (Table table = columns.open(document, "items", "Verdicts")) {
      for (OrderLine line : lines) {
        writeItems(table, columns, findings(line));
      }
      for (String channel : reconciliation.records().channels()) {
        out.flush();
        writeItems(table, columns, reconciliation.unordered(channel, onlyTheirAdvertisers));
      }
    }
  }

  private void writeItems(Table table, Columns<Item> columns, List<Finding> findings)
      throws IOException {
    for (Finding finding : findings) {
      table.row(columns.of(new Item(finding, cite(finding.airing()))));
    }
  }

  private VerdictFacts.@Nullable Entry cite(@Nullable Airing airing) {
    return airing == null || !reconciliation.mayName(airing) ? null : airing.stored();
  }

  /** Programs read {@code due} beside the verdict, and people should not have to. */
  private String verdictOf(Finding finding) {
    boolean isForPeople = format.isForReading() || format.isForSending();
    return isForPeople
            && finding.standing() == Finding.Standing.NOT_YET_DUE
            && finding.airing() == null
        ? "not yet due"
        : finding.verdict().toString();
  }

  private Columns<Item> itemColumns() {
    return new Columns<Item>()
        .add("line", ofLine(this::nameOf))
        .add("verdict", item -> verdictOf(item.finding))
        .add("detectionId", item -> item.citation == null ? null : item.citation.detectionId())
        .add("channel", item -> item.finding.channel())
        .add(
            "day",
            item ->
                item.finding.slot() != null
                    ? item.finding.slot().firstDay()
                    : settings
                        .on(item.finding.channel())
                        .dayOf(Objects.requireNonNull(item.finding.airing()).start()))
        .add("creative", ofLine(OrderLine::bought))
        .add("templateId", ReconciliationReport::templateId)
        .add("start", item -> item.finding.airing() == null ? null : item.finding.airing().start())
        .add(
            "localTime",
            item ->
                item.finding.airing() == null
                    ? null
                    : LocalDateTime.ofInstant(item.finding.airing().start(), zone(item.finding)))
        .add(
            "airtimeSeconds", item -> item.citation == null ? null : item.citation.airtimeSeconds())
        .add("makeGoodOwed", item -> item.finding.standing() == Finding.Standing.OWED)
        .add("reason", item -> item.finding.reason())
        .add("inDoubt", item -> item.finding.standing() == Finding.Standing.IN_DOUBT)
        .add(
            "due",
            item ->
                item.finding.slot() == null
                    ? null
                    : item.finding.standing() != Finding.Standing.NOT_YET_DUE)
        .add("rate", ofLine(line -> line.valueOf(1)))
        .add("timeZone", item -> zone(item.finding).getId())
        .add("title", this::title)
        .add(
            "correctionId",
            item -> item.finding.override() == null ? null : item.finding.override().id())
        .add("lineKey", ofLine(line -> reconciliation.isForClient(format) ? null : line.key()))
        .add("lastDay", ofSlot(OrderLine.Slot::lastDay))
        .add(
            "window",
            ofLine(
                line ->
                    line.windows().stream()
                        .map(Window::toString)
                        .collect(Collectors.joining(", "))))
        .add("windowStart", ofSlot(slot -> slot.extent().from()))
        .add(
            "rejectedDetectionId",
            item ->
                Optional.ofNullable(cite(item.finding.rejected()))
                    .map(VerdictFacts.Entry::detectionId)
                    .orElse(null));
  }

  private static @Nullable String templateId(Item item) {
    return item.citation == null
        ? null
        : Objects.requireNonNull(item.finding.airing()).templateId();
  }

  /** Of the ad that aired, or else of the one that was to. */
  private @Nullable String title(Item item) {
    return Optional.ofNullable(templateId(item))
        .or(() -> Optional.ofNullable(item.finding.slot()).map(slot -> slot.line().bought()))
        .filter(id -> !reconciliation.records().isShared(id))
        .flatMap(
            id -> reconciliation.records().named(id).stream().reduce((earlier, later) -> later))
        .map(ad -> ad.details().get("title"))
        .orElse(null);
  }

  private void writeSummaries(Document document) throws IOException {
    writeSummary(document, Reconciliation.By.LINE, "lines");
    writeSummary(document, Reconciliation.By.CHANNEL, "channels");
    List<Share> shares = new ArrayList<>();
    for (OrderLine line : lines) {
      if (line.creatives().stream().anyMatch(ad -> ad.sharePercent() != null)
          && line.creatives().size() > 1) {
        // An airing that could be either of two ads counts for the one that it was reported as.
        List<String> ids = line.creativeIds();
        List<String> aired =
            findings(line).stream()
                .filter(finding -> finding.verdict() == Verdict.AIRED)
                .map(Finding::airing)
                .filter(Objects::nonNull)
                .map(
                    airing ->
                        ids.stream()
                            .filter(
                                name ->
                                    reconciliation
                                        .records()
                                        .idsOf(name)
                                        .anyMatch(airing.templateId()::equals))
                            .findFirst()
                            .orElse(""))
                .toList();
        line.creatives()
            .forEach(
                ad ->
                    shares.add(
                        new Share(line, ad, Collections.frequency(aired, ad.id()), aired.size())));
      }
    }
    if (!shares.isEmpty() || format == DocumentFormat.JSON) {
      new Columns<Share>()
          .add("line", share -> nameOf(share.line))
          .add("channel", share -> share.line.channel())
          .add("creative", share -> share.creative.id())
          .add("delivered", Share::delivered)
          .add("orderedPercent", share -> share.creative.sharePercent())
          .add(
              "deliveredPercent",
              share ->
                  share.deliveredInAll == 0
                      ? null
                      : Math.round(1000.0 * share.delivered / share.deliveredInAll) / 10.0)
          .write(document, "rotations", "Rotations", shares);
    }
  }

  private void writeSummary(Document document, Reconciliation.By by, String key)
      throws IOException {
    Collection<List<OrderLine>> groups =
        by == Reconciliation.By.LINE
            ? lines.stream().map(List::of).toList()
            : lines.stream()
                .collect(
                    Collectors.groupingBy(OrderLine::channel, TreeMap::new, Collectors.toList()))
                .values();
    Columns<Group> columns = summaryColumns(namingColumns(by));
    try (Table table =
        columns.open(document, key, by == Reconciliation.By.LINE ? "By line" : "By station")) {
      for (List<OrderLine> group : groups) {
        table.row(columns.of(group(group)));
      }
    }
  }

  private Group group(List<OrderLine> some) throws IOException {
    List<Finding> findings = new ArrayList<>();
    for (OrderLine line : some) {
      findings.addAll(findings(line));
    }
    return new Group(some, findings);
  }

  private Columns<Group> namingColumns(Reconciliation.By by) {
    Columns<Group> columns = new Columns<>();
    if (by == Reconciliation.By.LINE) {
      columns.add("line", group -> nameOf(group.lines.get(0)));
    }
    columns.add("channel", group -> group.lines.get(0).channel());
    if (by == Reconciliation.By.LINE) {
      columns.add("creative", group -> group.lines.get(0).bought());
    }
    return columns;
  }

  private Columns<Group> summaryColumns(Columns<Group> columns) {
    columns
        .add("bought", group -> group.findings.size())
        .add("delivered", group -> group.count(Finding.Standing.DELIVERED))
        .add("makeGoodsOwed", group -> group.count(Finding.Standing.OWED))
        .add("inDoubt", group -> group.count(Finding.Standing.IN_DOUBT));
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
                  columns.add(
                      verdict.getKey(),
                      group ->
                          group.findings.stream()
                              .filter(finding -> finding.verdict() == verdict.getValue())
                              .count()));
    }
    columns.add("notYetDue", group -> group.count(Finding.Standing.NOT_YET_DUE));
    if (!format.isForReading() || lines.stream().anyMatch(line -> line.rate() != null)) {
      columns
          .add("valueBought", group -> value(group, finding -> true))
          .add(
              "valueDelivered",
              group -> value(group, finding -> finding.standing() == Finding.Standing.DELIVERED))
          .add(
              "valueOwed",
              group -> value(group, finding -> finding.standing() == Finding.Standing.OWED))
          .add(
              "valueInDoubt",
              group -> value(group, finding -> finding.standing() == Finding.Standing.IN_DOUBT));
    }
    return columns;
  }

  /**
   * Summed line by line, so that a station's figure is the sum of its lines'. Null if none has a
   * rate.
   */
  private @Nullable BigDecimal value(Group group, Predicate<Finding> counts) {
    return group.lines.stream()
        .map(line -> line.valueOf(reconciliation.findings(line).stream().filter(counts).count()))
        .filter(Objects::nonNull)
        .reduce(BigDecimal::add)
        .orElse(null);
  }

  private List<Finding> findings(OrderLine line) throws IOException {
    if (!reconciliation.isJudged(line)) {
      out.flush();
    }
    return reconciliation.findings(line);
  }

  private ZoneId zone(Finding finding) {
    return finding.slot() != null
        ? finding.slot().line().zone()
        : settings.on(finding.channel()).zone();
  }

  private static Function<Item, @Nullable Object> ofLine(
      Function<OrderLine, @Nullable Object> cell) {
    return ofSlot(slot -> cell.apply(slot.line()));
  }

  private static Function<Item, @Nullable Object> ofSlot(
      Function<OrderLine.Slot, @Nullable Object> cell) {
    return item -> item.finding.slot() == null ? null : cell.apply(item.finding.slot());
  }

  private String nameOf(OrderLine line) {
    return reconciliation.isForClient(format) ? line.lineForClient() : line.line();
  }
}
