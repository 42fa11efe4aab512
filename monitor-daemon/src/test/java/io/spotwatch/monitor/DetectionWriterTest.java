package io.spotwatch.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.support.Bus;
import io.spotwatch.support.FakeInput;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The writer's queues at their bounds, with a store that the test breaks. */
class DetectionWriterTest {
  private final ManualClock clock = new ManualClock(Bus.START);
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final StorageAlarm alarm = new StorageAlarm(meters, clock);
  private final List<Object> stored = new ArrayList<>();
  private String brokenChannel = "";
  private final DetectionWriter writer =
      new DetectionWriter(
          new EventSink() {
            @Override
            public boolean detection(Detection detection, Path clip) {
              if (detection.channel().equals(brokenChannel)) {
                throw new IllegalStateException("a bad row");
              }
              return stored.add(detection);
            }

            @Override
            public void signal(Signal signal) {
              stored.add(signal);
            }

            @Override
            public void heard(List<CoverageInterval> times) {
              stored.addAll(times);
            }
          },
          alarm,
          meters,
          clock);

  private EventQueue queueWithOneAiring(String channel) {
    EventQueue queue =
        writer.openQueue(
            new FakeInput().open(Feed.Origin.live()),
            new ChannelMeters(meters, channel, () -> null));
    queue.add(new EventQueue.Pending(airing(channel), null, null, null));
    queue.add(
        new EventQueue.Mark(List.of(minute(channel)), new Feed.Progress(960_000, 480_000, false)));
    return queue;
  }

  private static Detection airing(String channel) {
    return Studio.detection(channel, "ad", "Acme", Bus.START);
  }

  private static CoverageInterval minute(String channel) {
    return new CoverageInterval(channel, Bus.START, Bus.START.plusSeconds(60), null);
  }

  @Test
  void aDetectionThatCannotBeStoredIsHeldWithItsTimeAndOffsetAndHoldsUpNoOtherChannel()
      throws IOException {
    brokenChannel = "bad";
    EventQueue bad = queueWithOneAiring("bad");
    EventQueue good = queueWithOneAiring("good");

    for (int second = 0; second < 3; second++) {
      assertThatThrownBy(writer::step).hasMessage("a bad row");
      clock.advance(Duration.ofSeconds(1));
    }

    assertThat(stored).containsExactly(airing("good"), minute("good"));
    assertThat(List.of(bad.feed().progress().settled(), good.feed().progress().settled()))
        .containsExactly(0L, 960_000L);
    assertThat(alarm.fault()).get().asString().contains("a bad row");
    assertThat(writer.unstoredLiveDetections()).containsExactly(airing("bad"));

    brokenChannel = "";
    writer.drain();
    writer.step();
    writer.step();

    assertThat(stored).endsWith(airing("bad"), minute("bad"));
    assertThat(alarm.fault()).isEmpty();
    assertThat(writer.isIdle()).isTrue();
  }

  @Test
  void aFullQueueStopsItsPipelineUntilThereIsRoom() throws IOException {
    EventQueue queue = queueWithOneAiring("radio");
    IntStream.range(1, EventQueue.MAX_DETECTIONS)
        .forEach(i -> queue.add(new EventQueue.Pending(airing("radio"), null, null, null)));

    assertThat(queue.isFull()).isTrue();
    writer.step();
    assertThat(queue.isFull()).isFalse();
  }

  @Test
  void ofTooManySignalsTheOldestAreDroppedAndCounted() throws IOException {
    IntStream.range(0, DetectionWriter.MAX_SIGNALS + 5)
        .forEach(
            i ->
                writer.add(
                    Signal.channelState(
                        "radio", Bus.START.plusSeconds(i), ChannelState.LIVE, null, null)));

    writer.step();

    assertThat(((Signal) stored.get(0)).time()).isEqualTo(Bus.START.plusSeconds(5));
    assertThat(meters.get("spotwatch.events.dropped").counter().count()).isEqualTo(5);
  }

  @Test
  void librariesThatDoNotFitAreRecordedAsEmptyFromTheFirstOfThem(@TempDir Path folder)
      throws IOException {
    Library library =
        new TemplateFolder(
                Studio.saveAds(folder),
                MatcherSettings.DEFAULT,
                Conventions.in(ZoneOffset.UTC),
                new Fingerprinter(Tools.FFMPEG, null))
            .load();
    LibraryChanges changes = new LibraryChanges();
    IntStream.range(0, 100)
        .forEach(
            i ->
                changes.add(
                    new Library(
                        library.catalog(),
                        library.entries(),
                        List.of(),
                        Set.of(),
                        Bus.START.plusSeconds(i))));
    List<String> recorded = new ArrayList<>();

    for (; changes.peek() != null; changes.remove()) {
      recorded.add(
          (int) Bus.secondsAfterStart(changes.peek().loadedAt())
              + " s: "
              + changes.peek().templates().size());
    }

    assertThat(recorded).hasSize(LibraryChanges.CAPACITY).endsWith("13 s: 2", "14 s: 0", "99 s: 2");
  }
}
