package io.spotwatch.evidence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.source.Feed;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.support.Tools;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvidenceRecorderTest {
  private static final int AIRINGS = 3 * EvidenceRecorder.MAX_WAITING_CLIPS;
  private static final int RING_SECONDS = 16;

  @Test
  void aFileWaitsForEncodersThatAreBehind(@TempDir Path spool) {
    EvidenceRecorder recorder =
        new EvidenceRecorder(
            new ClipEncoder(
                new EvidenceSettings(Duration.ZERO, EvidenceSettings.Format.WAV),
                Tools.FFMPEG,
                spool),
            () -> true,
            new StorageAlarm(new SimpleMeterRegistry()),
            1);
    Feed feed =
        new Feed(
            Feed.Origin.of(spool),
            new SampleRing(RING_SECONDS * Samples.RATE, 0),
            new IdleReader());
    CompletableFuture<Void> gate = new CompletableFuture<>();
    List<ClipEncoder.Clip> clips = new CopyOnWriteArrayList<>();
    AtomicInteger played = new AtomicInteger();
    CompletableFuture<Void> source =
        CompletableFuture.runAsync(
            () -> {
              for (; played.get() < AIRINGS; played.incrementAndGet()) {
                long from = feed.ring().position();
                TriggerRecording recording = recorder.begin("radio", feed, from);
                recording.order(
                    new TriggerRecording.Order(
                        from,
                        from + Samples.RATE,
                        clip -> {
                          gate.join();
                          clips.add(clip);
                        }));
                recording.end();
                feed.accept(new short[Samples.RATE], Samples.RATE);
              }
            });
    try {
      await()
          .during(Duration.ofMillis(1500))
          .untilAsserted(
              () ->
                  assertThat(played.get())
                      .isBetween(
                          EvidenceRecorder.MAX_WAITING_CLIPS,
                          EvidenceRecorder.MAX_WAITING_CLIPS + RING_SECONDS));
      gate.complete(null);

      await().atMost(Duration.ofMinutes(1)).until(() -> source.isDone() && !recorder.isBusy());
      assertThat(clips)
          .hasSize(AIRINGS)
          .allSatisfy(clip -> assertThat(clip.evidence().seconds()).isEqualTo(1));
    } finally {
      gate.complete(null);
      recorder.stop();
    }
  }

  private static final class IdleReader implements Feed.Reader {
    @Override
    public void wake() {}

    @Override
    public void lost(long samples) {
      throw new AssertionError("a file loses nothing");
    }

    @Override
    public Feed.Progress progress() {
      return new Feed.Progress(0, 0, false);
    }
  }
}
