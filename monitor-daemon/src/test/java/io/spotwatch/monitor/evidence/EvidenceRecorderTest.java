package io.spotwatch.monitor.evidence;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audio.Samples;
import io.spotwatch.ingest.Feed;
import io.spotwatch.support.FakeInput;
import io.spotwatch.support.Tools;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvidenceRecorderTest {
  @TempDir Path spool;
  private final EncodingQueue encoding = new EncodingQueue();
  private final Feed feed = new FakeInput().open(Feed.Origin.live());

  private EvidenceRecorder recorder(EvidenceSettings.Format format) {
    return new EvidenceRecorder(
        new ClipEncoder(
            new EvidenceSettings(Duration.ZERO, format, true, false), Tools.FFMPEG, spool),
        encoding,
        () -> true);
  }

  private EvidenceTask air(EvidenceRecorder recorder, int seconds) {
    long from = feed.ring().position();
    TriggerRecording recording = recorder.begin("radio", feed, from).orElseThrow();
    EvidenceTask task = recording.requestClip(from, from + Samples.RATE, () -> {});
    recording.end();
    IntStream.range(0, seconds)
        .forEach(second -> feed.ring().write(new short[Samples.RATE], Samples.RATE));
    recorder.step();
    return task;
  }

  @Test
  void encodersThatAreBehindPauseSourcesThenWriteWavThenShedClips() throws Exception {
    EvidenceRecorder recorder = recorder(EvidenceSettings.Format.OPUS);
    List<EvidenceTask> tasks = new ArrayList<>();

    while (!recorder.isCrowded()) {
      tasks.add(air(recorder, 1));
    }
    assertThat(tasks).hasSize(EncodingQueue.PAUSE_SOURCES_AT);
    while (tasks.size() <= EncodingQueue.CAPACITY) {
      tasks.add(air(recorder, 1));
    }
    encoding.newEncoder().step();

    assertThat(((EvidenceTask.Encoded) tasks.get(0).outcome()).clip().evidence().mediaType())
        .isEqualTo("audio/wav");
    assertThat(tasks.get(EncodingQueue.CAPACITY - 1).outcome()).isNull();
    assertThat(tasks.get(EncodingQueue.CAPACITY).outcome()).isInstanceOf(EvidenceTask.Shed.class);
  }

  @Test
  void audioThatWasOverwrittenIsNeverOfferedAsProof() throws Exception {
    EvidenceTask task = air(recorder(EvidenceSettings.Format.WAV), 130);

    encoding.newEncoder().step();

    assertThat(task.outcome())
        .isEqualTo(new EvidenceTask.Shed("its audio was overwritten before it could be recorded"));
    assertThat(spool).isEmptyDirectory();
  }
}
