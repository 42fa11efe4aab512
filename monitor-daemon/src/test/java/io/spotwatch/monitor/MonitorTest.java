package io.spotwatch.monitor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.daemon.Monitoring;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.app.scan.RecordingScanner;
import io.spotwatch.app.scan.ScanNotes;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The pipeline in this process, from a feed to a real store. */
class MonitorTest {
  @TempDir Path folder;
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final List<Object> events = new CopyOnWriteArrayList<>();
  private LiveLibrary library;
  private Store store;
  private Monitoring monitoring;
  private Monitor monitor;
  private UnaryOperator<MatchListener> spoil = listener -> listener;
  private final Supervisor supervisor = new Supervisor(Clock.SYSTEM, meters);

  private void start(Duration buffer, EvidenceSettings.Format format, Ffmpeg ffmpeg)
      throws IOException {
    library =
        new LiveLibrary(
                new TemplateFolder(
                    Studio.saveAds(folder),
                    MatcherSettings.DEFAULT,
                    Conventions.in(ZoneOffset.UTC),
                    new Fingerprinter(ffmpeg, null)))
            .load();
    store = Stores.open(folder.resolve("data"));
    store.events().subscribe(events::add);
    ClipEncoder encoder =
        new ClipEncoder(
            new EvidenceSettings(Duration.ofSeconds(3), format, true, false),
            ffmpeg,
            store.folder().spool());
    monitoring =
        new Monitoring(
            new MonitorSettings(1, buffer, Duration.ofSeconds(5)),
            library,
            (catalog, profile, first, listener) ->
                new Matcher(catalog, profile, first, spoil.apply(listener)),
            new Monitoring.Clips(encoder, () -> true),
            null,
            new DetectionWriter(
                store, new StorageAlarm(meters, Clock.SYSTEM), meters, Clock.SYSTEM),
            supervisor,
            meters,
            Clock.SYSTEM);
    monitor = monitoring.monitor();
  }

  private void start() throws IOException {
    start(Duration.ofSeconds(30), EvidenceSettings.Format.WAV, Tools.FFMPEG);
  }

  @AfterEach
  void stop() {
    supervisor.close();
    store.close();
  }

  private Feed open(Feed.Kind kind) {
    return open(kind, 0);
  }

  private Feed open(Feed.Kind kind, long firstPosition) {
    Feed feed =
        monitor
            .add("radio", Profile.LINE, null)
            .open(new Feed.Origin(kind, firstPosition, Long.MIN_VALUE, "", "test"));
    feed.timeline().mark(firstPosition, Timeline.micros(Bus.START));
    return feed;
  }

  private static void write(Feed feed, Sound sound) {
    byte[] pcm = sound.toBytes();
    PcmConverter converter = new PcmConverter(Samples.FORMAT, InputSelector.MIX, feed);
    converter.write(pcm, 0, pcm.length);
    converter.finish();
  }

  @Test
  void aChannelThatStartsInDeadAirIsNeverCalledLive() throws IOException {
    start();
    Feed feed = open(Feed.Kind.LIVE);

    write(feed, Sound.silence(2));
    Product.eventually().until(() -> monitor.matchedSeconds() > 1.9);
    monitor.step();
    assertThat(monitor.channels().get(0).state()).isNull();
    write(feed, Sound.silence(4));

    Product.eventually().until(() -> monitor.channels().get(0).state() == ChannelState.SILENT);
  }

  private List<Detection> end(Feed feed) {
    feed.setFlow(Feed.Flow.ENDED);
    Product.eventually().until(monitoring::isDrained);
    return EventSchema.detections(events.stream().map(Json::write));
  }

  private Path clip(Detection detection) throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("data").resolve("evidence"))) {
      return files
          .filter(file -> file.getFileName().toString().startsWith(detection.id()))
          .findFirst()
          .orElseThrow();
    }
  }

  private List<Long> heardSeconds() {
    return store.coverage().heard("radio", Bus.START, Bus.START.plusSeconds(9999)).stream()
        .flatMap(heard -> Stream.of(heard.from(), heard.to()))
        .map(time -> Math.round(Bus.secondsAfterStart(time)))
        .toList();
  }

  @Test
  void aTenMinuteAdGetsWholeEvidenceFromATenSecondRing() throws IOException {
    Sound infomercial =
        Sound.join(IntStream.range(0, 20).parallel().mapToObj(i -> Sound.ad(100 + i, 30)).toList());
    infomercial.save(folder.resolve("ads/infomercial.wav"));
    start(Duration.ofSeconds(10), EvidenceSettings.Format.WAV, Tools.FFMPEG);
    Sound broadcast = Studio.talk(20).then(infomercial, Studio.song(20));
    Feed feed = open(Feed.Kind.TOPIC);

    write(feed, broadcast);

    Detection detection = end(feed).get(0);
    assertThat(detection.airtimeSeconds()).isEqualTo(600);
    assertThat(detection.complete()).isTrue();
    assertThat(detection.evidence().seconds()).isEqualTo(606);
    assertThat(Bus.secondsAfterStart(detection.evidence().start())).isCloseTo(17, within(0.01));
    byte[] audio = Files.readAllBytes(clip(detection));
    int at =
        new String(broadcast.cut(16, 19).toBytes(), ISO_8859_1)
                .indexOf(new String(audio, 44, 32_000, ISO_8859_1))
            + 16 * 32_000;
    assertThat(Arrays.equals(audio, 44, audio.length, broadcast.toBytes(), at, at + 606 * 32_000))
        .isTrue();
    await().untilAsserted(() -> assertThat(store.folder().spool()).isEmptyDirectory());
  }

  @ParameterizedTest
  @EnumSource
  void evidenceHoldsTheAdInEveryFormat(EvidenceSettings.Format format) throws IOException {
    start(Duration.ofSeconds(30), format, Tools.FFMPEG);
    Feed feed = open(Feed.Kind.TOPIC);

    write(feed, Studio.BROADCAST);

    Detection coffee = end(feed).get(0);
    assertThat(coffee.evidence().mediaType())
        .isEqualTo(
            Map.of("OPUS", "audio/ogg", "FLAC", "audio/flac", "WAV", "audio/wav")
                .get(format.name()));
    assertThat(Tools.locate(Studio.COFFEE, clip(coffee))).isCloseTo(3, within(0.03));
    assertThat(Digests.of(clip(coffee))).isEqualTo(coffee.evidence().sha256());
  }

  /** 2^31 samples are 37 hours, so every daemon gets there. */
  @ParameterizedTest
  @ValueSource(longs = {1L << 31, 1L << 32, 1L << 40})
  void timesAndEvidenceStayRightWhenTheSampleCountPassesAPowerOfTwoInMidAiring(long boundary)
      throws IOException {
    start();
    Feed feed = open(Feed.Kind.TOPIC, (boundary - Samples.ofSeconds(7)) / 640 * 640);

    write(feed, Studio.BROADCAST);
    List<Detection> found = end(feed);

    Studio.assertIsTheBroadcast(found);
    assertThat(Bus.secondsAfterStart(found.get(0).start())).isCloseTo(4, within(0.01));
    assertThat(Tools.locate(Studio.COFFEE, clip(found.get(0)))).isCloseTo(3, within(0.01));
    assertThat(heardSeconds()).containsExactly(0L, 30L);
  }

  @Test
  void aScanWhoseMatcherFailsAsItConcludesEndsAndSaysWhatWasNotSearched() throws Exception {
    spoil =
        real ->
            airing -> {
              throw new IllegalStateException("injected");
            };
    start();
    Path cutOff = Studio.talk(20).then(Studio.TYRES.cut(0, 7)).save(folder.resolve("radio.wav"));
    RecordingScanner scanner =
        new RecordingScanner(monitoring, supervisor, Tools.FFMPEG, Clock.SYSTEM);

    scanner.scan(
        List.of(
            new RecordingScanner.Job(
                "radio",
                Playlist.of(Recording.of(cutOff, Bus.START)),
                PlaybackSettings.DEFAULT,
                false)),
        job -> new ScanNotes(null, () -> false, message -> {}).listenerFor(job, ""),
        (job, channels) -> {},
        id -> monitoring.monitor().add(id, Profile.LINE, null),
        1);

    assertThat(scanner.failures())
        .singleElement()
        .asString()
        .contains("radio: ", "to 2026-01-05T06:00:27.000Z was not searched");
    assertThat(heardSeconds())
        .hasSize(2)
        .last()
        .satisfies(until -> assertThat(until).isBetween(5L, 20L));
  }

  @Test
  void aReplayReportsAnInterruptedAiringThatEndsAfterWhatWasReported() throws IOException {
    start();
    Feed feed =
        monitor
            .add("radio", Profile.LINE, null)
            .open(new Feed.Origin(Feed.Kind.TOPIC, 0, Samples.ofSeconds(12), "", "test"));
    feed.timeline().mark(0, Timeline.micros(Bus.START));

    write(
        feed,
        Studio.talk(4)
            .then(Studio.TYRES.cut(0, 2), Studio.COFFEE, Studio.TYRES.cut(8, 12), Studio.song(8)));

    assertThat(end(feed)).extracting(Detection::templateId).containsExactly("tyres");
  }

  @Test
  void withoutFfmpegEvidenceIsKeptAsWav() throws IOException {
    start(Duration.ofSeconds(30), EvidenceSettings.Format.OPUS, new Ffmpeg(Path.of("no-ffmpeg")));
    Feed feed = open(Feed.Kind.TOPIC);

    write(feed, Studio.BROADCAST);

    assertThat(end(feed))
        .hasSize(2)
        .allMatch(detection -> detection.evidence().mediaType().equals("audio/wav"));
  }

  @Test
  void everyStartedIsFollowedByItsDetectionOrItsCancellation() throws IOException {
    start();
    Feed feed = open(Feed.Kind.TOPIC);

    write(
        feed,
        Studio.talk(3)
            .then(Studio.TYRES.cut(0, 1.8), Studio.song(8), Studio.COFFEE, Studio.talk(4)));

    Detection detection = end(feed).get(0);
    List<Signal> triggers =
        EventSchema.signals(events.stream().map(Json::write)).stream()
            .filter(signal -> signal.triggerId() != null)
            .toList();
    assertThat(triggers)
        .extracting(Signal::type, Signal::candidates)
        .containsExactly(
            tuple("started", List.of("tyres")),
            tuple("cancelled", List.of("tyres")),
            tuple("started", List.of("coffee")));
    assertThat(triggers.get(1).triggerId()).isEqualTo(triggers.get(0).triggerId());
    assertThat(detection.triggerId()).isEqualTo(triggers.get(2).triggerId());
  }

  @Test
  void overloadIsVisibleRecordedAsAGapAndRecoveredFrom() throws IOException {
    start();
    Feed feed = open(Feed.Kind.LIVE);
    write(feed, Studio.song(10));
    await().until(() -> monitor.matchedSeconds() > 9.9);
    // Audio piles up unread, as it does while every worker is busy.
    short[] second = Studio.talk(1).toSamples();
    IntStream.range(0, 100).forEach(i -> feed.ring().write(second, second.length));

    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> monitor.channels().get(0).state() == ChannelState.LAGGING);
    assertThat(meters.get("spotwatch.channel.lag.seconds").gauge().value()).isEqualTo(100);
    feed.setFlow(Feed.Flow.PAUSED);
    await().until(() -> monitor.channels().get(0).lagSeconds() == 0);
    write(feed, Studio.COFFEE.then(Studio.song(4)));

    assertThat(end(feed))
        .singleElement()
        .satisfies(
            detection ->
                assertThat(Bus.secondsAfterStart(detection.start())).isCloseTo(110, within(0.02)));
    assertThat(
            meters
                .get("spotwatch.audio.dropped.seconds")
                .tag("cause", "overload")
                .counter()
                .count())
        .isEqualTo(90);
    assertThat(heardSeconds()).containsExactly(0L, 10L, 100L, 120L);
  }

  @Test
  void deadAirIsSignalledAndDoesNotCountAsHeard() throws IOException {
    start();
    Feed feed = open(Feed.Kind.TOPIC);

    write(feed, Studio.song(10).then(Sound.silence(20)));
    await().until(() -> monitor.channels().get(0).state() == ChannelState.SILENT);
    write(feed, Studio.song(10).then(Sound.silence(3), Studio.song(5)));
    await().until(() -> monitor.channels().get(0).state() == ChannelState.LIVE);

    assertThat(end(feed)).isEmpty();
    assertThat(heardSeconds())
        .zipSatisfy(
            List.of(0L, 10L, 30L, 48L), (seen, due) -> assertThat(seen).isCloseTo(due, within(1L)));
  }

  @Test
  void aChangeOfLibraryInMidAiringLosesNothing() throws IOException {
    start();
    Feed feed = open(Feed.Kind.TOPIC);
    Sound late = Sound.ad(3, 5);
    write(feed, Studio.talk(3).then(Studio.TYRES.cut(0, 6)));
    await().until(() -> monitor.matchedSeconds() > 8.9);

    late.save(folder.resolve("ads/late.wav"));
    Files.writeString(
        folder.resolve("ads/templates.csv"),
        "file,advertiser,channels\ntyres.wav,Renamed\ncoffee.wav,,elsewhere\n");
    library.refresh();
    write(feed, Studio.TYRES.cut(6, 12).then(late, Studio.COFFEE, Studio.talk(4)));

    assertThat(end(feed))
        .extracting(Detection::templateId, Detection::complete)
        .containsExactly(tuple("tyres", true), tuple("late", true));
  }
}
