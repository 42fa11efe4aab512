package io.spotwatch.audit.report.asrun;

import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.AiringLog;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;
import org.jspecify.annotations.Nullable;

/** Airings summed by one thing: by what every airing has, or by a detail of the library. */
final class Totals {
  static final List<String> USUAL = List.of("ad", "channel", "day", "daypart");
  private static final List<String> OF_EVERY_AIRING =
      List.of("ad", "channel", "day", "daypart", "hour", "advertiser");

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

  private final String by;
  private final ReportSettings settings;
  private final Map<String, Total> groups;
  private double airtimeSeconds;

  Totals(String by, ReportSettings settings) {
    this.by = by;
    this.settings = settings;
    List<String> dayparts = settings.dayparts().stream().map(ReportSettings.Daypart::name).toList();
    groups =
        new TreeMap<>(
            by.equals("daypart")
                ? Comparator.comparingInt(dayparts::indexOf)
                : USUAL.contains(by) ? Comparator.naturalOrder() : String.CASE_INSENSITIVE_ORDER);
  }

  /** What a reader can ask for totals by. */
  static List<String> choices(AiringLog log) {
    Stream<String> details =
        log.ads().all().stream()
            .filter(ad -> log.scope().includes(ad.advertiser()))
            .flatMap(ad -> log.scope().shown(ad.details()).keySet().stream());
    return Stream.of(OF_EVERY_AIRING.stream(), Stream.of("campaign", "title"), details.sorted())
        .flatMap(names -> names)
        .distinct()
        .toList();
  }

  /** The detail that it needs of each airing, if any. */
  @Nullable String detail() {
    return OF_EVERY_AIRING.contains(by) ? null : by;
  }

  void count(String channel, ReportSettings local, AiringLog.Airtime airing) {
    String key =
        switch (by) {
          case "ad" -> airing.templateId();
          case "channel", "day", "daypart", "hour" -> placeOf(channel, local, airing.start());
          case "advertiser" -> Objects.toString(airing.advertiser(), "");
          default -> Objects.toString(airing.detail(), "");
        };
    Total total = groups.computeIfAbsent(key, Total::new);
    total.advertiser = airing.advertiser();
    total.airings++;
    total.complete += airing.complete() ? 1 : 0;
    total.airtimeSeconds += airing.seconds();
    airtimeSeconds += airing.seconds();
  }

  /** The group of a channel's moment; empty if the groups go by neither. */
  private String placeOf(String channel, ReportSettings local, Instant time) {
    return switch (by) {
      case "channel" -> channel;
      case "day" -> local.dayOf(time).toString();
      case "daypart" -> local.daypartOf(time);
      case "hour" -> LocalTime.of(time.atZone(local.zone()).getHour(), 0).toString();
      default -> "";
    };
  }

  /** The times of day at which that may change. */
  private List<LocalTime> edges() {
    Stream<Duration> edges =
        switch (by) {
          case "day" -> Stream.of(settings.dayStart());
          case "daypart" ->
              settings.dayparts().stream().flatMap(part -> Stream.of(part.from(), part.to()));
          case "hour" -> IntStream.range(0, 24).mapToObj(Duration::ofHours);
          default -> Stream.empty();
        };
    return edges.map(LocalTime.MIDNIGHT::plus).toList();
  }

  /** Begins the table, and fills it once {@code counting} has run. */
  void write(
      Document document, @Nullable String key, Supplier<HeardTime> heard, IORunnable counting)
      throws IOException {
    List<String> figures =
        List.of(
            "airings", "complete", "incomplete", "airtimeSeconds", "sharePercent", "heardPercent");
    Map<String, Double> heardPercents = new HashMap<>();
    Columns<Total> columns =
        new Columns<Total>()
            .add(
                by.equals("ad") ? "templateId" : figures.contains(by) ? by + " (detail)" : by,
                total -> total.key);
    if (by.equals("ad")) {
      columns.add("advertiser", total -> total.advertiser);
    }
    columns
        .add("airings", total -> total.airings)
        .add("complete", total -> total.complete)
        .add("incomplete", total -> total.airings - total.complete)
        .add("airtimeSeconds", total -> Json.round(total.airtimeSeconds))
        .add("sharePercent", total -> HeardTime.percent(total.airtimeSeconds, airtimeSeconds))
        .add("heardPercent", total -> heardPercents.getOrDefault(total.key, heardPercents.get("")));
    try (Table table =
        columns.open(document, key == null ? "by" + Table.title(by) : key, "By " + by)) {
      counting.run();
      heardPercents.putAll(
          heard
              .get()
              .percentBy((share, time) -> placeOf(share.channel(), share.local(), time), edges()));
      for (Total total : groups.values()) {
        table.row(columns.of(total));
      }
    }
  }
}
