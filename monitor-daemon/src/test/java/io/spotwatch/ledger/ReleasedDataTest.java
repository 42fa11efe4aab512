package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.Backfill;
import io.spotwatch.archive.BackfillSearch;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.monitor.EventFactory;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Orders;
import io.spotwatch.support.Released;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Data folders of released versions. In version 1, a daemon whose broker was away heard {@link
 * Studio#BROADCAST} on "radio" with only coffee in its library, took an order sheet, and was killed
 * a second into the channel "slow". The JSON files are what that release itself said of the folder.
 */
class ReleasedDataTest {
  @TempDir Path folder;
  private Path data;

  @BeforeEach
  void copy() throws IOException {
    data = Released.copy("version-1/data", folder.resolve("data"));
  }

  private static JsonNode said(String name) throws IOException {
    return Json.read(Files.readString(Released.file("version-1/" + name)), JsonNode.class);
  }

  private static void assertHolds(JsonNode now, JsonNode then) {
    if (then.path("breakSize").asInt() == 1) {
      // The place of an ad that was detected alone is not known.
      assertHolds(now, ((ObjectNode) then).putNull("breakSize").putNull("positionInBreak"));
    } else if (then.isObject()) {
      then.properties()
          .forEach(property -> assertHolds(now.path(property.getKey()), property.getValue()));
    } else if (then.isArray()) {
      assertThat(now).hasSameSizeAs(then);
      IntStream.range(0, then.size()).forEach(i -> assertHolds(now.get(i), then.get(i)));
    } else {
      assertThat(now).isEqualTo(then);
    }
  }

  private static void assertReportsAsBefore(AiringLog detections, CoverageLog coverage)
      throws IOException {
    ByteArrayOutputStream report = new ByteArrayOutputStream();
    ByteArrayOutputStream verdicts = new ByteArrayOutputStream();
    AiringFilter all = AiringFilter.on(null, null, null);
    Order order = Orders.read(Files.readAllBytes(Released.file("version-1/orders.csv"))).orThrow();
    new AsRunReport(detections, coverage, ReportFilter.ALL, ReportSettings.DEFAULT, Instant.now())
        .write(report, DocumentFormat.JSON, null);
    new Reconciliation(
            new Records(detections, coverage, ReportSettings.DEFAULT),
            order,
            ReportSettings.DEFAULT,
            Instant.parse("2026-12-24T00:00:00Z"))
        .write(verdicts, DocumentFormat.JSON, null, false);

    assertThat(
            Json.read(
                Json.write(
                    detections.newestFirst(all, null, 9).items().stream()
                        .map(AiringLog.Counted::detection)
                        .toList()),
                JsonNode.class))
        .containsExactly(
            ((ObjectNode) said("detections.json").at("/items/0")).put("receiver", "unknown"));
    assertHolds(Json.read(report.toString(UTF_8), JsonNode.class), said("report.json"));
    assertHolds(Json.read(verdicts.toString(UTF_8), JsonNode.class), said("reconciliation.json"));
  }

  @Test
  void aReportMigratesVersion1UnlessAnotherSpotwatchIsUsingIt() throws IOException {
    try (DataFolder unused = DataFolder.lock(data)) {
      assertThatThrownBy(() -> new StoreReader(StoreSettings.in(data)))
          .hasMessageContainingAll("older version", "another Spotwatch");
    }

    try (StoreReader reader = new StoreReader(StoreSettings.in(data))) {
      assertReportsAsBefore(reader.airings(), reader.coverage());
      assertThat(reader.airings().ads().history())
          .extracting(period -> period.details().seconds(), period -> period.details().metadata())
          .containsExactly(tuple(6.0, Map.of("advertiser", "Bean There")));
    }
  }

  @Test
  void version1IsMigratedWhole() throws Exception {
    try (Store store = Stores.open(data)) {
      Detection coffee = Stores.counted(store.airings(), "radio").get(0);
      List<Outbox.Entry> published = new ArrayList<>();
      new OutboxRelay(store.outbox(), published::add, new SimpleMeterRegistry(), Clock.SYSTEM)
          .step();

      assertReportsAsBefore(store.airings(), store.coverage());
      assertThat(published)
          .extracting(Outbox.Entry::kind, Outbox.Entry::channel)
          .containsExactly(
              tuple(Outbox.Kind.SIGNAL, "radio"),
              tuple(Outbox.Kind.DETECTION, "radio"),
              tuple(Outbox.Kind.SIGNAL, "radio"),
              tuple(Outbox.Kind.COVERAGE, ""),
              tuple(Outbox.Kind.SIGNAL, "slow"));
      assertThat(Json.read(published.get(1).json(), JsonNode.class))
          .isEqualTo(said("detections.json").at("/items/0"));
      assertThat(Digests.of(published.get(1).evidence().bytes()))
          .isEqualTo(coffee.evidence().sha256());
      assertThat(Stores.heard(store.coverage(), "radio"))
          .isEqualTo(Periods.between(Bus.START, Bus.START.plusSeconds(30)));
      assertThat(store.coverage().channelStates())
          .map(CoverageLog.State::signal)
          .extracting(Signal::channel, Signal::state)
          .containsExactly(tuple("radio", ChannelState.DOWN), tuple("slow", ChannelState.LIVE));
      assertThat(store.airings().ads().history())
          .extracting(TemplatePeriod::templateId, period -> period.details().advertiser())
          .containsExactly(tuple("coffee", "Bean There"));
      assertThat(store.coverage().awaitingBackfill().values()).containsExactly(List.of("coffee"));
      assertThat(Stores.publish(store, new HashMap<>())).containsOnlyKeys(coffee.id());
      assertThat(store.orderSheets().all())
          .map(OrderSheets.Kept::upload)
          .singleElement()
          .satisfies(
              sheet ->
                  assertThat(Released.file("version-1/" + sheet.name()))
                      .hasBinaryContent(store.orderSheets().content(sheet)));
    }
  }

  @Test
  void anAiringHasTheIdThatVersion1GaveIt() throws IOException {
    Timeline timeline = new Timeline();
    timeline.mark(0, Timeline.micros(Bus.START));
    EventFactory events = new EventFactory("radio", timeline, Feed.Origin.live());
    Catalog catalog =
        new Catalog(
            List.of(Studio.template("coffee", Studio.COFFEE.toSamples())), MatcherSettings.DEFAULT);

    Airing airing = Matcher.findAll(catalog, Profile.LINE, Studio.BROADCAST.toSamples()).get(0);
    Detection now = events.detection(airing, events.started(airing.trigger()));

    JsonNode then = said("detections.json").get("items").get(0);
    assertThat(List.of(now.id(), now.triggerId()))
        .containsExactly(then.get("id").asText(), then.get("triggerId").asText());
  }

  @ParameterizedTest
  @EnumSource
  void version1sArchivePlaysAndIsBackfilled(Profile profile) throws IOException {
    Archive archive = new Archive(data, null, Tools.FFMPEG);
    Instant seven = Bus.START.plusSeconds(3600);
    ManualClock clock = new ManualClock(Instant.parse("2030-01-01T00:00:00Z"));
    Library loaded =
        new TemplateFolder(
                Studio.saveAds(folder),
                MatcherSettings.DEFAULT,
                Conventions.in(ZoneOffset.UTC),
                new Fingerprinter(Tools.FFMPEG, DataFolder.cacheIn(data)))
            .load();
    Library library =
        new Library(loaded.catalog(), loaded.entries(), List.of(), Set.of(), clock.now());
    try (Store store = Stores.open(data)) {
      store.library(
          Map.of(
              "tyres",
              new TemplatePeriod.Details(
                  "", false, null, null, null, List.of(), null, Map.of(), null, null)),
          library.loadedAt());
      ClipEncoder encoder =
          new ClipEncoder(EvidenceSettings.DEFAULT, Tools.FFMPEG, store.folder().spool());
      BackfillSearch search = new BackfillSearch(store, encoder, channel -> profile, clock);
      Backfill backfill =
          new Backfill(
              archive,
              ArchiveSettings.DEFAULT,
              () -> library,
              store.coverage(),
              search,
              () -> false,
              clock);

      for (int step = 0; step < 5; step++) {
        backfill.step();
      }

      Studio.assertIsTheBroadcast(Stores.counted(store.airings(), "radio"));
      assertThat(store.coverage().backfilled(library.loadedAt(), "radio"))
          .isEqualTo(Periods.between(Bus.START, Bus.START.plusSeconds(30)));
    }
    assertThat(archive.channels()).containsExactly("radio", "slow");
    assertThat(archive.audio("slow", seven, seven.plusSeconds(1)))
        .isEqualTo(Sound.music(51, 60).cut(0, 1).toSamples());
  }

  /**
   * A collector took three hosts' detections of one 30 s airing, of which the first heard only 12
   * s.
   */
  @Test
  void version2KeepsItsDuplicates() throws IOException {
    try (Store store = Stores.open(Released.copy("version-2/data", folder.resolve("second")))) {
      Detection part = Studio.detection("radio", "ad", "Acme", Bus.START, 0, 12);
      Detection whole = Studio.detection("radio", "ad", "Acme", Bus.START.plusSeconds(1));
      Detection third = Studio.detection("radio", "ad", "Acme", Bus.START.plusSeconds(2));

      assertThat(Stores.counted(store.airings(), "radio"))
          .usingRecursiveFieldByFieldElementComparatorIgnoringFields("receiver")
          .containsExactly(whole.superseding(part.id()));
      assertThat(store.airings().find(part.id()).orElseThrow().superseded()).isTrue();
      assertThat(store.airings().find(third.id()).orElseThrow().countedId()).isEqualTo(whole.id());
      assertThat(store.collectedOffsets().next("spotwatch.detections-0")).hasValue(3);
      Detection correction =
          Studio.detection("radio", "new", "Acme", Bus.START).asBackfill(third.id());
      store.detection(correction, null);
      assertThat(Stores.counted(store.airings(), "radio"))
          .as("corrected by a duplicate's id")
          .containsExactly(correction);
    }
  }

  /**
   * A logger's hour on a station in Berlin, with one airing, and an order whose column was mapped.
   */
  @Test
  void version3KeepsItsZonesOrdersMappingsAndSearchedFiles() throws IOException {
    Path third = Released.copy("version-3/data", folder.resolve("third"));
    try (Store store = Stores.open(third)) {
      ReportSettings settings =
          ReportSettings.DEFAULT.withChannelZones(store.timeZones().ofChannels());
      OrderBook orders =
          new OrderBook(store.orderSheets(), store.corrections(), Conventions.in(ZoneOffset.UTC));
      orders.migrate(store.airings(), store.coverage(), settings);
      OrderSheets.Kept kept = store.orderSheets().all().get(0);
      OrderSheets.Upload upload = kept.upload();
      JsonNode result =
          SampleStore.json(
              orders.reconcile(
                  kept,
                  new Records(store.airings(), store.coverage(), settings),
                  settings,
                  Bus.START.plusSeconds(86_400)));
      ReadingContext unmapped = Orders.context(settings, KnownNames.UNCHECKED, null);

      assertThat(result.get("items").findValuesAsText("verdict"))
          .containsExactly("aired", "missed");
      assertThat(store.timeZones().ofDaemon()).contains(ZoneId.of("America/New_York"));
      assertThat(store.airings().ads().named("ad").get(0).latest().details().seconds())
          .isEqualTo(30.0);
      assertThat(store.searchedFiles().of("radio"))
          .extracting(SearchedFiles.Entry::start, SearchedFiles.Entry::isWhole)
          .containsExactly(tuple(Bus.START, true));
      assertThat(
              OrderSheet.open("next.csv", store.orderSheets().content(upload), unmapped)
                  .recalling(new Senders(store.shelves()))
                  .answers()
                  .format())
          .contains("Plage=time");
    }
  }

  /**
   * An ad that aired, and was renamed and retired, with an order that was overridden and then
   * revised.
   */
  @Test
  void version6KeepsItsAiringsOrdersStationsAndAlerts() throws IOException {
    try (Store store = Stores.open(Released.copy("version-6/data", folder.resolve("sixth")))) {
      ReportSettings settings = ReportSettings.DEFAULT;
      OrderSheets.Kept order = store.orderSheets().all().get(0);
      Reconciliation judged =
          new OrderBook(store.orderSheets(), store.corrections(), Conventions.in(ZoneOffset.UTC))
              .reconcile(
                  order,
                  new Records(store.airings(), store.coverage(), settings),
                  settings,
                  Bus.START.plusSeconds(86_400));

      assertThat(Stores.publish(store, new HashMap<>()).values())
          .extracting(AiringRecord::templateId, AiringRecord::advertiser, AiringRecord::revision)
          .containsExactly(tuple("renamed", "Acme", 2));
      assertThat(judged.tally()).isEqualTo(new Reconciliation.Tally(3, 2, 1, 1));
      assertThat(store.orderSheets().revisions(order.upload().id())).hasSize(2);
      assertThat(store.shelves().read(Shelves.Table.STATIONS, JsonNode.class))
          .containsOnlyKeys("added");
      assertThat(store.shelves().read(Shelves.Table.TOKENS, JsonNode.class))
          .containsOnlyKeys("chief");
      assertThat(store.shelves().read(Shelves.Table.ALERTS, JsonNode.class).get("book").toString())
          .contains("1 unit missed");
    }
  }
}
