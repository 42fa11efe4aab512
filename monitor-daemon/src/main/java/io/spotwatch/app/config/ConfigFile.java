package io.spotwatch.app.config;

import static io.spotwatch.app.config.Keys.or;

import io.spotwatch.app.config.Keys.Between;
import io.spotwatch.app.config.Keys.Form;
import io.spotwatch.app.config.Keys.Secret;
import io.spotwatch.app.config.Keys.Section;
import io.spotwatch.app.config.Values.Size;
import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.discovery.DiscoverySettings;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Letterhead;
import io.spotwatch.base.time.Dates;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.ledger.EvidenceRetention;
import io.spotwatch.ledger.engine.ServerSettings;
import io.spotwatch.ledger.objects.BucketSettings;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.web.HttpSettings;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys at the top of a configuration file, and its smaller sections. */
@Section
record ConfigFile(
    @Nullable Path templates,
    List<ChannelSection> channels,
    @Nullable Path dataDir,
    @Nullable DatabaseSection database,
    @Nullable ObjectsSection objects,
    HttpSection http,
    @Nullable KafkaSection kafka,
    MatcherSection matcher,
    EvidenceSection evidence,
    @Between({"1", "1024"}) @Nullable Integer workers,
    @Between({"6s", "20m"}) @Nullable Duration buffer,
    @Between({"1s", "1d"}) @Nullable Duration silenceAfter,
    @Nullable ZoneId timeZone,
    Dates.@Nullable Order dateOrder,
    @Nullable Charset codePage,
    @Nullable Path ffmpeg,
    LogSection log,
    CaptureSection capture,
    @Nullable ArchiveSection archive,
    @Nullable DiscoverySection discovery,
    ReportSection report,
    List<AlertSection> alerts) {

  @Section
  record LogSection(
      @Form(pattern = "text|json", inWords = "text or json") @Nullable String format) {}

  @Section(isOptional = true, hasShortForm = true)
  record DatabaseSection(
      @Secret
          @Form(
              pattern = "jdbc:postgresql://[^\\s@/]+/[^\\s?]+(\\?\\S*)?",
              inWords =
                  "like jdbc:postgresql://HOST:5432/NAME, with the user and the password in keys of their own")
          @Nullable String url,
      @Nullable String user,
      @Secret @Nullable String password) {
    ServerSettings settings(Place place) {
      return new ServerSettings(
          place.at("url").require(url, "give one like jdbc:postgresql://HOST:5432/NAME"),
          user,
          password);
    }
  }

  @Section(isOptional = true, hasShortForm = true)
  record ObjectsSection(
      @Form(
              pattern = "[\\w.-]{3,255}",
              inWords = "a bucket's name alone, with no s3:// and no slash")
          @Nullable String bucket,
      @Secret
          @Form(
              pattern = "https?://([A-Za-z0-9.-]+|\\[[\\p{XDigit}:]+])(:\\d{1,5})?(/[\\w./-]*)?",
              inWords =
                  "like https://s3.example.com:9000, with no credentials; those go in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
          @Nullable String endpoint,
      @Form(pattern = "[\\w-]+", inWords = "like eu-west-1") @Nullable String region,
      @Form(pattern = "[\\w-][\\w.-]*(/[\\w-][\\w.-]*)*/?", inWords = "like spotwatch/east")
          @Nullable String prefix) {
    BucketSettings settings(Place place) {
      return new BucketSettings(
          place.at("bucket").require(bucket, "name the bucket"),
          endpoint == null ? null : URI.create(endpoint),
          region,
          prefix == null ? "" : prefix.replaceFirst("/?$", "/"));
    }
  }

  @Section
  record CaptureSection(@Nullable Size maxSize, @Nullable AudioCodec codec) {}

  @Section
  record EvidenceSection(
      @Between({"0s", "5m"}) @Nullable Duration padding,
      EvidenceSettings.@Nullable Format format,
      @Between({"1s", "36500d"}) @Nullable Duration retention,
      @Nullable Size maxSize,
      @Nullable Boolean inline,
      @Nullable Boolean stills,
      @Nullable Boolean video) {
    EvidenceSettings clips() {
      EvidenceSettings usual = EvidenceSettings.DEFAULT;
      return new EvidenceSettings(
          or(padding, usual.padding()),
          or(format, usual.format()),
          or(stills, usual.stills()),
          or(video, usual.video()));
    }

    EvidenceRetention limits() {
      EvidenceRetention usual = EvidenceRetention.DEFAULT;
      return new EvidenceRetention(
          or(retention, usual.maxAge()), Size.bytesOr(maxSize, usual.maxBytes()));
    }
  }

  @Section(isOptional = true)
  record ArchiveSection(
      @Between({"1s", "3650d"}) @Nullable Duration retention,
      @Nullable Size maxSize,
      @Between({"0s", "3650d"}) @Nullable Duration backfill) {
    ArchiveSettings settings(Duration usualRetention) {
      Duration kept = or(retention, usualRetention);
      return new ArchiveSettings(
          kept, Size.bytesOr(maxSize, ArchiveSettings.DEFAULT.maxBytes()), or(backfill, kept));
    }
  }

  @Section(isOptional = true)
  record DiscoverySection(
      @Between({"10m", "90d"}) @Nullable Duration horizon,
      @Between({"2s", "1d"}) @Nullable Duration every,
      @Nullable Size maxSize,
      @Between({DiscoverySettings.SHORTEST, DiscoverySettings.LONGEST})
          @Nullable Duration minLength,
      @Between({DiscoverySettings.SHORTEST, DiscoverySettings.LONGEST})
          @Nullable Duration maxLength,
      @Between({"2", "1000"}) @Nullable Integer minAirings) {
    DiscoverySettings settings(Place place) {
      DiscoverySettings usual = DiscoverySettings.DEFAULT;
      DiscoverySettings settings =
          new DiscoverySettings(
              or(minLength, usual.minLength()),
              or(maxLength, usual.maxLength()),
              or(minAirings, usual.minAirings()),
              or(horizon, usual.horizon()),
              or(every, usual.every()),
              Size.bytesOr(maxSize, usual.maxBytes()));
      if (settings.minLength().compareTo(settings.maxLength()) > 0) {
        throw place
            .at("minLength")
            .error("discovery.minLength is longer than maxLength; change one of them");
      }
      return settings;
    }
  }

  @Section
  record HttpSection(
      @Form(
              pattern = "[\\w.:\\[\\]-]+",
              inWords = "an address of this host, like 127.0.0.1 or 0.0.0.0")
          @Nullable String bind,
      @Between({"0", "65535"}) @Nullable Integer port,
      @Secret
          @Form(
              pattern = "[!-~]{8,}",
              inWords =
                  "at least 8 characters, with no spaces; `openssl rand -hex 24` makes a good one")
          @Nullable String token,
      List<String> hosts) {
    HttpSettings settings(Place place) {
      String address = or(bind, HttpSettings.DEFAULT.bind());
      if (token == null && !HttpSettings.isLoopback(address)) {
        throw place
            .at("bind")
            .error(
                "http.bind is "
                    + address
                    + ", which other hosts can reach, so http.token is required; set it, or bind to 127.0.0.1");
      }
      return new HttpSettings(address, or(port, HttpSettings.DEFAULT.port()), token, hosts);
    }
  }

  @Section
  record ReportSection(
      @Nullable LocalTime dayStart,
      Map<String, String> dayparts,
      @Between({"0s", "30m"}) @Nullable Duration breakGap,
      @Between({"0s", "15m"}) @Nullable Duration shortTolerance,
      @Between({"0s", "12h"}) @Nullable Duration lateTolerance,
      @Form(pattern = "\\P{Cc}{1,200}", inWords = "one line of at most 200 characters")
          @Nullable String firm,
      @Nullable Path logo) {
    ReportSettings settings(Place place, ZoneId zone) {
      ReportSettings usual = ReportSettings.DEFAULT;
      List<ReportSettings.Daypart> parts = new ArrayList<>();
      dayparts.forEach(
          (name, range) ->
              parts.add(
                  place
                      .at("dayparts")
                      .at(name)
                      .check(() -> ReportSettings.Daypart.of(name, range))));
      return new ReportSettings(
          zone,
          dayStart == null ? usual.dayStart() : Duration.between(LocalTime.MIDNIGHT, dayStart),
          parts.isEmpty() ? usual.dayparts() : parts,
          or(breakGap, usual.breakGap()),
          or(shortTolerance, usual.shortTolerance()),
          or(lateTolerance, usual.lateTolerance()),
          Map.of(),
          new Letterhead(firm, logo == null ? null : Letterhead.readLogo(logo)));
    }
  }
}
