package io.spotwatch.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.io.RecordFile;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.FakeInput;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveTest {
  private static final Sound PROGRAMME =
      Sound.join(List.of(Sound.speech(1, 115), Studio.TYRES, Sound.music(2, 130)));

  @TempDir Path data;

  private Archive archive() {
    return new Archive(data, null, Tools.FFMPEG);
  }

  private final Supervisor supervisor = new Supervisor(Clock.SYSTEM, new SimpleMeterRegistry());
  private final OpenSegments open = new OpenSegments();
  private ArchiveSettings settings = ArchiveSettings.DEFAULT;
  private Archiver archiver;
  private WorkerRunner sealer;
  private ArchiveRetention retention;

  private Archiver archiver() {
    if (archiver == null) {
      ArchiveAlarm alarm = new ArchiveAlarm(new SimpleMeterRegistry(), Clock.SYSTEM);
      ClipEncoder encoder =
          new ClipEncoder(EvidenceSettings.DEFAULT, Tools.FFMPEG, data.resolve("spool"));
      retention = new ArchiveRetention(archive(), settings, open, () -> 0, Clock.SYSTEM);
      archiver = new Archiver(archive(), open, () -> true, alarm);
      supervisor.start("archiver", archiver);
      sealer =
          supervisor.start(
              "sealer",
              new SegmentSealer(archive(), open, encoder, retention, alarm, Clock.SYSTEM));
    }
    return archiver;
  }

  @AfterEach
  void stop() {
    supervisor.close();
    Product.eventually().until(() -> sealer == null || sealer.isStopped());
  }

  private void record(double fromSeconds, double toSeconds) {
    Feed feed = new FakeInput().open(new Feed.Origin(Feed.Kind.TOPIC, 0, 0, "", ""));
    archiver().follow("../radio 1", feed);
    feed.timeline().mark(0, Timeline.micros(Bus.START) + (long) (fromSeconds * 1e6));
    byte[] pcm = PROGRAMME.cut(fromSeconds, toSeconds).toBytes();
    new PcmConverter(Samples.FORMAT, InputSelector.MIX, feed).write(pcm, 0, pcm.length);
    feed.setFlow(Feed.Flow.ENDED);
    Product.eventually()
        .until(
            () ->
                segments().stream().noneMatch(Segment::isOpen)
                    && archive()
                        .held("../radio 1", null, null)
                        .contains(Bus.START.plusMillis((long) (toSeconds * 1000) - 50)));
  }

  private List<Segment> segments() {
    return archive().segments("../radio 1", null, null);
  }

  @Test
  void audioIsKeptOnceAndCanBePlayedAndSearchedAcrossSegments() throws Exception {
    record(0, 200);
    record(150, 250);

    assertThat(archive().channels()).containsExactly("../radio 1");
    assertThat(segments().stream().mapToLong(Segment::samples).sum()).isEqualTo(250 * 16_000);
    assertThat(segments().stream().mapToLong(segment -> segment.file().toFile().length()).sum())
        .isLessThan(250 * 5000);
    Path played =
        Files.write(
            data.resolve("played.wav"),
            Wav.toBytes(
                archive()
                    .audio("../radio 1", Bus.START.plusSeconds(110), Bus.START.plusSeconds(135))));
    assertThat(Tools.locate(Studio.TYRES, played)).isCloseTo(5, within(0.02));
    assertThat(
            new ClipSearch("tyres", Studio.TYRES.toSamples())
                .inArchive(archive(), "../radio 1", null, null))
        .singleElement()
        .satisfies(
            found -> assertThat(Bus.secondsAfterStart(found.start())).isCloseTo(115, within(0.03)));
  }

  @Test
  void aRunsAudioIsPlayedInStepWithItsFeatures() {
    record(0, 200);
    Archive.Run run = archive().runs("../radio 1", Bus.START, Bus.START.plusSeconds(200)).get(0);
    List<Airing> airings = new ArrayList<>();
    Catalog tyres =
        new Catalog(
            List.of(Studio.template("tyres", Studio.TYRES.toSamples())), MatcherSettings.DEFAULT);
    Matcher matcher = new Matcher(tyres, Profile.AIR, 0, airings::add);

    archive().play(run, audio -> matcher.accept(audio, audio.length));

    assertThat(run.segments()).hasSizeGreaterThan(1);
    assertThat(airings).singleElement().matches(Airing::complete);
    assertThat(Bus.secondsAfterStart(run.timeline().timeAt(airings.get(0).startSample())))
        .isCloseTo(115, within(0.03));
  }

  @Test
  void aSegmentTornByACrashKeepsWhatWasWholeAndIsSealedAtTheNextStart() throws Exception {
    try (FileChannel file =
        RecordFile.create(
            archive().newSegment("../radio 1", Timeline.micros(Bus.START)),
            Segment.MAGIC,
            Segment.VERSION)) {
      for (int second = 0; second < 5; second++) {
        RecordFile.append(file, PROGRAMME.cut(second, second + 1).toBytes());
      }
      file.truncate(file.size() - 99);
    }

    archiver();
    Product.eventually().until(() -> segments().stream().noneMatch(Segment::isOpen));
    assertThat(segments()).singleElement().extracting(Segment::samples).isEqualTo(4 * 16_000L);
  }

  @Test
  void aSourceAtFullSpeedCannotOutrunTheLimitOnSize() {
    settings = new ArchiveSettings(Duration.ofDays(1), 8_500_000, Duration.ZERO);
    Feed feed = new FakeInput().open(new Feed.Origin(Feed.Kind.FILE, 0, 0, "", ""));
    archiver().follow("../radio 1", feed);
    feed.timeline().mark(0, Timeline.micros(Bus.START));
    short[] second = Sound.music(2, 1).toSamples();
    long mostBytes = 0;

    for (int seconds = 0; seconds < 900; seconds++) {
      feed.accept(second, second.length);
      mostBytes =
          Math.max(
              mostBytes,
              segments().stream().mapToLong(segment -> segment.file().toFile().length()).sum());
    }

    assertThat(mostBytes)
        .as("of 28.8 MB written")
        .isBetween(3_800_000L, 8_500_000L + 2 * Segment.MAX_SAMPLES);
    Product.eventually()
        .untilAsserted(
            () ->
                assertThat(retention.bytes())
                    .isEqualTo(
                        segments().stream()
                            .mapToLong(segment -> segment.file().toFile().length())
                            .sum()));
  }

  @Test
  void aDamagedSegmentIsNeverTakenForSilence() throws Exception {
    record(0, 5);
    Path file = segments().get(0).file();
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 100));
    List<Archive.Damage> damage = new ArrayList<>();

    assertThatThrownBy(() -> archive().audio("../radio 1", Bus.START, Bus.START.plusSeconds(1)))
        .hasMessageContaining(file + ": the file is damaged");
    assertThat(
            archive()
                .reportingDamageTo(damage::add)
                .runs("../radio 1", Bus.START, Bus.START.plusSeconds(1)))
        .isEmpty();
    assertThat(damage)
        .extracting(Archive.Damage::period)
        .containsExactly(new Periods.Period(Bus.START, Bus.START.plusSeconds(5)));
  }

  @Test
  void aSegmentFromANewerVersionIsRefused() throws IOException {
    RecordFile.create(
            archive()
                .newSegment("../radio 1", Timeline.micros(Bus.START))
                .resolveSibling(Timeline.micros(Bus.START) + "-16000.seg"),
            Segment.MAGIC,
            2)
        .close();

    assertThatThrownBy(() -> archive().audio("../radio 1", Bus.START, Bus.START.plusSeconds(1)))
        .hasMessageContaining("newer Spotwatch");
  }

  @Test
  void theOldestAudioGoesBySizeAndByAge() throws Exception {
    record(0, 250);
    Files.setLastModifiedTime(
        segments().get(0).file(), FileTime.from(Instant.now().minusSeconds(600)));

    new ArchiveRetention(
            archive(),
            new ArchiveSettings(Duration.ofDays(1), 700_000, Duration.ZERO),
            open,
            () -> 0,
            Clock.SYSTEM)
        .apply();
    assertThat(archive().held("../radio 1", null, null).extent().from())
        .isEqualTo(Bus.START.plusSeconds(120));
    new ArchiveRetention(
            archive(),
            ArchiveSettings.DEFAULT,
            open,
            () -> 0,
            new ManualClock(Instant.now().plus(Duration.ofDays(8))))
        .apply();
    assertThat(segments()).isEmpty();
  }
}
