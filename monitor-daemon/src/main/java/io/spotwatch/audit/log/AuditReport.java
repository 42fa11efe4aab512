package io.spotwatch.audit.log;

import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.reconcile.Airing;
import io.spotwatch.audit.report.StoredClips;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.Heading;
import io.spotwatch.audit.report.format.NoteTable;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes an audit's tables. In the formats that people read, the discrepancies come first. */
final class AuditReport {
  /** A spot, or with none, an airing that no log has. */
  private record Item(@Nullable Claim claim, String channel, @Nullable Airing airing) {
    SpotVerdict verdict() {
      return claim == null ? SpotVerdict.UNLOGGED : claim.verdict;
    }

    @Nullable BigDecimal rate() {
      return claim == null ? null : claim.spot.rate();
    }
  }

  private final Audit audit;
  private final @Nullable BilledUnits units;
  private final DocumentFormat format;
  private final boolean isForClient;
  private final List<Item> items;

  AuditReport(Audit audit, @Nullable BilledUnits units, DocumentFormat format) {
    this.audit = audit;
    this.units = units;
    this.format = format;
    isForClient = format.isForSending() || audit.scope.isLimited();
    items =
        Stream.concat(
                audit.claims.stream().map(claim -> new Item(claim, claim.channel, claim.airing)),
                audit.unlogged.entrySet().stream()
                    .flatMap(
                        channel ->
                            channel.getValue().stream()
                                .map(airing -> new Item(null, channel.getKey(), airing))))
            .toList();
  }

  void write(OutputStream out) throws IOException {
    Heading heading =
        new Heading(
            format.isForSending() ? "Discrepancy report" : "Audit",
            subtitle(),
            audit.settings.letterhead());
    try (Document document =
        format.open(out, heading, new StoredClips(audit.records.log(), audit.settings))) {
      Columns<Item> columns = itemColumns();
      if (format.isForReading()) {
        writeSummaries(document);
        writeDiscrepancies(document, columns);
        columns
            .only(
                shown("localTime", "differenceSeconds", "rate", "verdict", "reason", "detectionId"))
            .write(
                document,
                "items",
                "Other spots",
                items.stream().filter(item -> !isDiscrepancy(item)).toList());
      } else {
        columns.write(document, "items", "Spots", items);
        if (format == DocumentFormat.XLSX) {
          writeDiscrepancies(document, columns);
        }
        if (format != DocumentFormat.CSV) {
          writeSummaries(document);
        }
      }
      List<String> notes =
          Stream.concat(
                  audit.notes().stream(),
                  Stream.ofNullable(units)
                      .flatMap(
                          bought ->
                              Stream.concat(
                                      bought.order.order().notes().stream(),
                                      Stream.of(
                                              "its rates were not compared with those billed, as only one of the two is net")
                                          .filter(any -> !bought.isPricedAlike))
                                  .map(note -> "the order: " + note)))
              .toList();
      NoteTable.write(document, format, isForClient ? NoteTable.forClient(notes) : notes);
    }
  }

  private void writeDiscrepancies(Document document, Columns<Item> columns) throws IOException {
    columns
        .only(
            shown(
                "verdict", "localTime", "templateId", "rate", "disputed", "reason", "detectionId"))
        .write(
            document,
            "discrepancies",
            "Discrepancies",
            items.stream().filter(this::isDiscrepancy).toList());
  }

  private String[] shown(String... more) {
    return Stream.of(
            audit.entries.size() > 1 ? List.of("log") : List.<String>of(),
            List.of("source", "channel", "loggedTime", "creative"),
            units == null ? List.<String>of() : List.of("line"),
            List.of(more))
        .flatMap(List::stream)
        .toArray(String[]::new);
  }

  private String subtitle() {
    Set<String> advertisers =
        audit.records.advertiserNames(
            audit.claims.stream().map(claim -> claim.purchase).collect(Collectors.toSet()));
    List<LocalDate> days =
        audit.claims.stream().map(claim -> claim.spot.time().toLocalDate()).distinct().toList();
    return Stream.of(advertisers, audit.unlogged.keySet())
            .filter(names -> names.size() == 1)
            .map(names -> names.iterator().next() + ", ")
            .collect(Collectors.joining())
        + Collections.min(days)
        + " to "
        + Collections.max(days)
        + ", times in "
        + audit.unlogged.keySet().stream()
            .map(channel -> zone(channel).getId())
            .distinct()
            .collect(Collectors.joining(" and "));
  }

  private Columns<Item> itemColumns() {
    Columns<Item> columns =
        new Columns<Item>()
            .add("source", ofClaim(claim -> claim.spot.source()))
            .add("verdict", item -> item.verdict().toString())
            .add("channel", Item::channel)
            .add("loggedStart", ofClaim(claim -> Spot.text(claim.logged(), zone(claim.channel))))
            .add("creative", ofClaim(claim -> claim.spot.adName()))
            .add("lengthSeconds", ofClaim(claim -> claim.spot.lengthSeconds()))
            .add("rate", item -> Audit.money(item.rate()))
            .add("disputed", item -> Audit.money(disputed(item)))
            .add("detectionId", ofAiring(airing -> airing.stored().detectionId()))
            .add("templateId", ofAiring(Airing::templateId))
            .add("start", item -> item.airing == null ? null : item.airing.start())
            .add(
                "localTime",
                item ->
                    item.airing == null
                        ? null
                        : LocalDateTime.ofInstant(item.airing.start(), zone(item.channel)))
            .add(
                "differenceSeconds",
                ofClaim(
                    claim ->
                        claim.airing == null
                            ? null
                            : (claim.airing.start().toEpochMilli() - claim.loggedMillis) / 1000.0))
            .add("airtimeSeconds", ofAiring(airing -> airing.stored().airtimeSeconds()))
            .add("reason", ofClaim(this::reason))
            .add(
                "loggedTime",
                ofClaim(claim -> LocalDateTime.ofInstant(claim.logged(), zone(claim.channel))))
            .add("log", ofClaim(claim -> nameOf(claim.log)))
            .add("logId", ofClaim(claim -> audit.entries.get(claim.log).id()))
            .add(
                "correctionId",
                ofClaim(claim -> claim.override == null ? null : claim.override.id()));
    return units == null
        ? columns
        : columns
            .add(
                "line",
                ofClaim(
                    claim ->
                        units.lineOf(claim) != null || units.isUnordered(claim)
                            ? nameOf(units.lineOf(claim))
                            : null))
            .add(
                "orderedRate",
                ofClaim(
                    claim ->
                        Optional.ofNullable(units.lineOf(claim))
                            .map(line -> line.valueOf(1))
                            .orElse(null)));
  }

  private void writeSummaries(Document document) throws IOException {
    Columns<List<Item>> sums =
        new Columns<List<Item>>()
            .add("channel", some -> some.get(0).channel)
            .add("billed", some -> some.stream().filter(item -> item.claim != null).count());
    for (SpotVerdict verdict : SpotVerdict.values()) {
      sums.add(
          verdict.toString().replace("-c", "C").replace("-a", "A"),
          some -> some.stream().filter(item -> item.verdict() == verdict).count());
    }
    if (!format.isForReading() || items.stream().anyMatch(item -> item.rate() != null)) {
      sums.add("valueBilled", some -> sum(some.stream().map(Item::rate)))
          .add(
              "valueDisputed",
              some ->
                  sum(
                      some.stream()
                          .filter(item -> item.rate() != null)
                          .map(
                              item -> Objects.requireNonNullElse(disputed(item), BigDecimal.ZERO))))
          .add(
              "valueUnverifiable",
              some ->
                  sum(
                      some.stream()
                          .filter(item -> item.rate() != null)
                          .map(
                              item ->
                                  item.verdict() == SpotVerdict.UNVERIFIABLE
                                      ? Objects.requireNonNull(item.rate())
                                          .subtract(
                                              Objects.requireNonNullElse(
                                                  disputed(item), BigDecimal.ZERO))
                                      : BigDecimal.ZERO)));
    }
    sums.write(
        document,
        "channels",
        "By station",
        items.stream()
            .collect(Collectors.groupingBy(Item::channel, TreeMap::new, Collectors.toList()))
            .values());
    if (units != null) {
      new Columns<BilledUnits.Account>()
          .add("line", account -> nameOf(account.line()))
          .add("channel", account -> account.line() == null ? null : account.line().channel())
          .add("creative", account -> account.line() == null ? null : account.line().bought())
          .add("bought", BilledUnits.Account::bought)
          .add("billed", account -> account.billed().size())
          .add("aired", BilledUnits.Account::aired)
          .add(
              "valueBought",
              account -> account.line() == null ? null : account.line().valueOf(account.bought()))
          .add(
              "valueBilled",
              account ->
                  account.billed().isEmpty()
                      ? Audit.money(BigDecimal.ZERO)
                      : sum(account.billed().stream().map(claim -> claim.spot.rate())))
          .add(
              "valueAired",
              account -> account.line() == null ? null : account.line().valueOf(account.aired()))
          .write(document, "lines", "Bought, billed and aired", units.accounts);
    }
    new Columns<LogClock>()
        .add("log", clock -> nameOf(clock.log()))
        .add("channel", LogClock::channel)
        .add("clockOffsetSeconds", LogClock::offsetSeconds)
        .add("driftSeconds", LogClock::driftSeconds)
        .add("toTheMinute", LogClock::isToTheMinute)
        .add("dayStart", clock -> LocalTime.MIDNIGHT.plus(clock.dayStart()).toString())
        .write(document, "clocks", "The log's clock", audit.clocks);
  }

  private boolean isDiscrepancy(Item item) {
    return item.claim == null
        || item.verdict().isDisputed()
        || (units != null && units.isUnordered(item.claim))
        || disputed(item) != null;
  }

  /** What was billed for a spot and is not due; null if nothing is, or that is not known. */
  private @Nullable BigDecimal disputed(Item item) {
    BigDecimal rate = item.rate();
    if (item.claim == null || rate == null || item.verdict().isDisputed()) {
      return rate;
    }
    return units == null ? null : units.isUnordered(item.claim) ? rate : excess(item.claim);
  }

  private @Nullable BigDecimal excess(Claim claim) {
    BigDecimal billed = Audit.money(claim.spot.rate());
    BigDecimal ordered =
        Optional.ofNullable(units)
            .filter(bought -> bought.isPricedAlike)
            .map(bought -> bought.lineOf(claim))
            .map(line -> line.valueOf(1))
            .orElse(null);
    return billed == null || ordered == null || billed.compareTo(ordered) <= 0
        ? null
        : billed.subtract(ordered);
  }

  private @Nullable String reason(Claim claim) {
    BigDecimal excess = excess(claim);
    String ofOrder =
        units != null && units.isUnordered(claim)
            ? "no unit was bought for it"
            : excess != null ? "billed at " + excess + " over the ordered rate" : null;
    return claim.reason == null || ofOrder == null
        ? (ofOrder == null ? claim.reason : ofOrder)
        : claim.reason + "; " + ofOrder;
  }

  /** The log may have a zone of its own, but a station's people go by the station's. */
  private ZoneId zone(String channel) {
    return audit
        .settings
        .channelZones()
        .getOrDefault(channel, audit.zones.getOrDefault(channel, audit.settings.zone()));
  }

  /** A file's name is the firm's own. */
  private String nameOf(int log) {
    return isForClient ? "log " + (log + 1) : audit.entries.get(log).log().name();
  }

  private String nameOf(@Nullable OrderLine line) {
    return line == null ? "not ordered" : isForClient ? line.lineForClient() : line.line();
  }

  private static @Nullable BigDecimal sum(Stream<@Nullable BigDecimal> amounts) {
    return amounts.filter(Objects::nonNull).map(Audit::money).reduce(BigDecimal::add).orElse(null);
  }

  private static Function<Item, @Nullable Object> ofClaim(Function<Claim, @Nullable Object> cell) {
    return item -> item.claim == null ? null : cell.apply(item.claim);
  }

  private Function<Item, @Nullable Object> ofAiring(Function<Airing, Object> cell) {
    return item ->
        item.airing == null || !audit.mayName(item.airing) ? null : cell.apply(item.airing);
  }
}
