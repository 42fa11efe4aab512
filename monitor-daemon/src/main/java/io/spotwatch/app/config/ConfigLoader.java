package io.spotwatch.app.config;

import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.discovery.DiscoverySettings;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Letterhead;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.EvidenceRetention;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.web.HttpSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** The one loader of configuration files, for the daemon and for every command that checks it. */
public final class ConfigLoader {
  private static final List<String> KEYS =
      List.of(
          "templates",
          "channels",
          "dataDir",
          "http",
          "kafka",
          "matcher",
          "evidence",
          "workers",
          "buffer",
          "silenceAfter",
          "timeZone",
          "dateOrder",
          "codePage",
          "ffmpeg",
          "log",
          "capture",
          "archive",
          "discovery",
          "report",
          "alerts");

  private ConfigLoader() {}

  /**
   * Reads and checks a file.
   *
   * @throws InputException naming the line, the cause and the remedy
   */
  public static Config load(Path file) {
    return load(file, System.getenv());
  }

  static Config load(Path file, Map<String, String> environment) {
    YamlFile yaml = new YamlFile(file, environment);
    Section root = new Section(yaml, "", yaml.root(), KEYS);
    Section evidence =
        root.section("evidence", "padding", "format", "retention", "maxSize", "inline");
    Conventions conventions =
        new Conventions(
            root.optional("timeZone", Values::zone),
            root.optional("dateOrder", Values.oneOf(Dates.Order.class)),
            root.optional("codePage", Values::codePage));
    Section kafkaSection =
        root.section(
            "kafka",
            "bootstrapServers",
            "groupId",
            "properties",
            "topics",
            "followTemplates",
            "collect");
    Section capture = root.section("capture", "maxSize", "codec");
    boolean inline = evidence.get("inline", Values::bool, false);
    KafkaSettings kafka = root.has("kafka") ? KafkaSection.read(kafkaSection, inline) : null;
    EvidenceSettings clips =
        new EvidenceSettings(
            evidence.get(
                "padding", Values.duration("0s", "5m"), EvidenceSettings.DEFAULT.padding()),
            evidence.get(
                "format",
                Values.oneOf(EvidenceSettings.Format.class),
                EvidenceSettings.DEFAULT.format()));
    MatcherSettings matcher =
        matcher(
            root.section(
                "matcher",
                "segment",
                "window",
                "trigger",
                "minAirtime",
                "spotter",
                "musicSpotter"));
    DiscoverySettings discovery =
        root.has("discovery")
            ? discovery(
                root.section(
                    "discovery",
                    "horizon",
                    "every",
                    "maxSize",
                    "minLength",
                    "maxLength",
                    "minAirings"))
            : null;
    return new Config(
        file,
        root.get("dataDir", root::path, root.path("data")),
        root.optional("templates", root::path),
        root.optional("ffmpeg", root::path),
        conventions,
        http(root.section("http", "bind", "port", "token", "hosts")),
        kafka,
        new Config.Fleet(
            kafkaSection.get("followTemplates", Values::bool, false),
            kafkaSection.get("collect", Values::bool, false)),
        capture.get("maxSize", Values::bytes, 2_000_000_000L),
        capture.get("codec", Values.oneOf(AudioCodec.class), AudioCodec.PCM),
        matcher,
        monitor(root, clips, matcher),
        clips,
        new EvidenceRetention(
            evidence.get(
                "retention", Values.duration("1s", "36500d"), EvidenceRetention.DEFAULT.maxAge()),
            evidence.get("maxSize", Values::bytes, EvidenceRetention.DEFAULT.maxBytes())),
        root.has("archive") || discovery != null
            ? archive(
                root.section("archive", "retention", "maxSize", "backfill"),
                discovery == null ? ArchiveSettings.DEFAULT.retention() : discovery.horizon())
            : null,
        discovery,
        report(
            root.section(
                "report",
                "dayStart",
                "dayparts",
                "breakGap",
                "shortTolerance",
                "lateTolerance",
                "firm",
                "logo"),
            conventions.displayZone()),
        AlertsSection.read(root),
        root.section("log", "format")
            .get("format", Values.matching("text|json", "text or json"), "text")
            .equals("json"),
        ChannelsSection.read(root, kafka, conventions));
  }

  private static MatcherSettings matcher(Section matcher) {
    MatcherSettings usual = MatcherSettings.DEFAULT;
    Section segment = matcher.section("segment", "length", "interval");
    Section trigger = matcher.section("trigger", "m", "n");
    Duration length = segment.get("length", Values.duration("250ms", "10s"), usual.segmentLength());
    Duration interval =
        segment.get(
            "interval",
            Values.duration("100ms", "10s"),
            Collections.min(List.of(length, usual.segmentInterval())));
    if (interval.compareTo(length) > 0) {
      throw segment.error(
          "interval",
          "matcher.segment.interval is longer than length, which would leave audio between the segments; shorten it");
    }
    int m = trigger.get("m", Values.integer(1, 50), usual.m());
    int n = trigger.get("n", Values.integer(1, 50), Math.max(m, usual.n()));
    if (m > n) {
      throw trigger.error(
          "m",
          "matcher.trigger.m is "
              + m
              + ", but only n = "
              + n
              + " segments are counted; lower m or raise n");
    }
    SpotterKind spotter = matcher.optional("spotter", Values.oneOf(SpotterKind.class));
    return new MatcherSettings(
        length,
        interval,
        matcher.get("window", Values.integer(1, 100), usual.window()),
        m,
        n,
        matcher.get("minAirtime", Values.duration("0s", "15m"), usual.minAirtime()),
        Objects.requireNonNullElse(spotter, usual.spotter()),
        matcher.get(
            "musicSpotter",
            Values.oneOf(SpotterKind.class),
            Objects.requireNonNullElse(spotter, usual.musicSpotter())));
  }

  private static MonitorSettings monitor(
      Section root, EvidenceSettings evidence, MatcherSettings matcher) {
    MonitorSettings usual = MonitorSettings.DEFAULT;
    // Two thirds of the ring keep past audio, which must cover the padding and the trigger's lag
    // (equation 15), with some to spare.
    Duration past =
        evidence
            .padding()
            .plus(matcher.segmentInterval().multipliedBy(matcher.m() - 1))
            .plus(matcher.segmentLength())
            .plusSeconds(2);
    Duration least = Duration.ofSeconds((past.toMillis() * 3 / 2 + 999) / 1000);
    Duration buffer =
        root.get(
            "buffer",
            Values.duration("6s", "20m"),
            Collections.max(List.of(usual.buffer(), least.plusSeconds(10))));
    if (buffer.compareTo(least) < 0) {
      throw root.error(
          "buffer",
          "buffer is too short for evidence.padding and the trigger's lag; make it at least "
              + least.toSeconds()
              + "s");
    }
    return new MonitorSettings(
        root.get("workers", Values.integer(1, 1024), usual.workers()),
        buffer,
        root.get("silenceAfter", Values.duration("1s", "1d"), usual.silenceAfter()));
  }

  private static ArchiveSettings archive(Section archive, Duration usualRetention) {
    Duration retention = archive.get("retention", Values.duration("1s", "3650d"), usualRetention);
    return new ArchiveSettings(
        retention,
        archive.get("maxSize", Values::bytes, ArchiveSettings.DEFAULT.maxBytes()),
        archive.get("backfill", Values.duration("0s", "3650d"), retention));
  }

  private static DiscoverySettings discovery(Section discovery) {
    DiscoverySettings usual = DiscoverySettings.DEFAULT;
    Function<String, Duration> length =
        Values.duration(DiscoverySettings.SHORTEST, DiscoverySettings.LONGEST);
    DiscoverySettings settings =
        new DiscoverySettings(
            discovery.get("minLength", length, usual.minLength()),
            discovery.get("maxLength", length, usual.maxLength()),
            discovery.get("minAirings", Values.integer(2, 1000), usual.minAirings()),
            discovery.get("horizon", Values.duration("10m", "90d"), usual.horizon()),
            discovery.get("every", Values.duration("2s", "1d"), usual.every()),
            discovery.get("maxSize", Values::bytes, usual.maxBytes()));
    if (settings.minLength().compareTo(settings.maxLength()) > 0) {
      throw discovery.error(
          discovery.has("minLength") ? "minLength" : "maxLength",
          "discovery.minLength is longer than maxLength; change one of them");
    }
    return settings;
  }

  private static ReportSettings report(Section report, ZoneId zone) {
    ReportSettings usual = ReportSettings.DEFAULT;
    Section dayparts = report.section("dayparts");
    return new ReportSettings(
        zone,
        report.get("dayStart", Values::timeOfDay, usual.dayStart()),
        dayparts.keys().isEmpty()
            ? usual.dayparts()
            : dayparts.keys().stream()
                .map(
                    name ->
                        dayparts.required(
                            name,
                            range -> ReportSettings.Daypart.of(name, range),
                            "give its times, like 06:00-10:00"))
                .toList(),
        report.get("breakGap", Values.duration("0s", "30m"), usual.breakGap()),
        report.get("shortTolerance", Values.duration("0s", "15m"), usual.shortTolerance()),
        report.get("lateTolerance", Values.duration("0s", "12h"), usual.lateTolerance()),
        Map.of(),
        new Letterhead(
            report.optional(
                "firm", Values.matching("\\P{Cc}{1,200}", "one line of at most 200 characters")),
            report.optional("logo", text -> Letterhead.readLogo(report.path(text)))));
  }

  private static HttpSettings http(Section http) {
    HttpSettings settings =
        new HttpSettings(
            http.get(
                "bind",
                Values.matching(
                    "[\\w.:\\[\\]-]+", "an address of this host, like 127.0.0.1 or 0.0.0.0"),
                HttpSettings.DEFAULT.bind()),
            http.get("port", Values.integer(0, 65_535), HttpSettings.DEFAULT.port()),
            http.optional(
                "token",
                Values.matching(
                    "[!-~]{8,}",
                    "at least 8 characters, with no spaces; `openssl rand -hex 24` makes a good one")),
            http.texts("hosts"));
    if (settings.token() == null && !HttpSettings.isLoopback(settings.bind())) {
      throw http.error(
          "bind",
          "http.bind is "
              + settings.bind()
              + ", which other hosts can reach, so http.token is required; set it, or bind to 127.0.0.1");
    }
    return settings;
  }
}
