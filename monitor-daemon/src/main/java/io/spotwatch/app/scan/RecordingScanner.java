package io.spotwatch.app.scan;

import io.spotwatch.app.daemon.Monitoring;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.file.FileSource;
import io.spotwatch.ingest.file.PlaybackListener;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.monitor.UnsearchedAudioException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Plays recordings through the daemon's pipeline at full speed, several at once. */
public final class RecordingScanner {
  private static final int MAX_FINISHING = 4;

  /**
   * Files of one channel that are played as one broadcast.
   *
   * @param namesProgrammes whether the channel's name comes before those of a multiplex's
   *     programmes
   */
  public record Job(
      String channel, Playlist playlist, PlaybackSettings settings, boolean namesProgrammes) {
    /** The channel of one of the files' stations, as {@link Playback.Inputs} gives it. */
    public String channelOf(int station, @Nullable String programme) {
      if (programme != null) {
        return namesProgrammes ? channel + "-" + programme : programme;
      }
      return settings.input() == null ? channel + "-" + (station + 1) : channel;
    }
  }

  /** Hears of each job, in their order, once all that it found is stored. */
  @FunctionalInterface
  public interface Completions {
    void completed(Job job, List<String> channels) throws IOException;
  }

  private record Playing(
      Job job, FileSource source, Map<Integer, AudioInput> inputs, WorkerRunner runner) {}

  private final Monitoring monitoring;
  private final Supervisor supervisor;
  private final Ffmpeg ffmpeg;
  private final Clock clock;
  private final List<String> failures = new CopyOnWriteArrayList<>();
  private final Deque<Playing> playing = new ArrayDeque<>();
  private long completedBytes;
  private volatile double bytesRead;

  public RecordingScanner(
      Monitoring monitoring, Supervisor supervisor, Ffmpeg ffmpeg, Clock clock) {
    this.monitoring = monitoring;
    this.supervisor = supervisor;
    this.ffmpeg = ffmpeg;
    this.clock = clock;
    // Unlike the daemon, a scan stops at any failure but a matcher's, which skips that audio.
    supervisor.onFailure(
        cause -> {
          if (cause instanceof UnsearchedAudioException) {
            failures.add(String.valueOf(cause.getMessage()));
          } else {
            supervisor.fatalFailure().complete(InputException.describe(cause));
          }
        });
  }

  /** Returns when all is scanned and stored, or a worker has failed. */
  public void scan(
      List<Job> jobs,
      Function<Job, PlaybackListener> listeners,
      Completions completions,
      Function<String, AudioInput> channels,
      int atOnce)
      throws IOException, InterruptedException {
    Iterator<Job> waiting = jobs.iterator();
    monitoring.storeWithoutDelay();
    while (!supervisor.fatalFailure().isDone()
        && (waiting.hasNext() || !playing.isEmpty() || !monitoring.isDrained())) {
      playing.stream()
          .filter(one -> one.source.isPlayed())
          .forEach(one -> one.inputs.values().forEach(AudioInput::release));
      while (!playing.isEmpty() && playing.element().runner.isStopped()) {
        Playing done = playing.remove();
        done.inputs.values().forEach(AudioInput::release);
        completedBytes += done.job.playlist.bytes();
        completions.completed(
            done.job, done.inputs.values().stream().map(AudioInput::channel).toList());
      }
      // A job that has been played holds its pictures until they have been looked at.
      while (waiting.hasNext()
          && playing.stream().filter(one -> !one.source.isPlayed()).count() < atOnce
          && playing.stream().filter(one -> !one.runner.isStopped()).count()
              < atOnce + MAX_FINISHING) {
        Job job = waiting.next();
        playing.add(play(job, listeners.apply(job), channels));
      }
      bytesRead =
          completedBytes + playing.stream().mapToDouble(one -> one.source.bytesRead()).sum();
      clock.sleep(Duration.ofMillis(10));
    }
    if (supervisor.fatalFailure().isDone()) {
      failures.add(
          "the scan was broken off, so its results are not complete: "
              + supervisor.fatalFailure().join());
    }
  }

  /** For showing progress. Any thread may ask. */
  public double bytesRead() {
    return bytesRead;
  }

  /** What went wrong in the program or on its disk. */
  public List<String> failures() {
    return failures;
  }

  private Playing play(Job job, PlaybackListener listener, Function<String, AudioInput> channels) {
    Map<Integer, AudioInput> inputs = new ConcurrentSkipListMap<>();
    FileSource source =
        new FileSource(
            job.channel,
            job.playlist,
            job.settings,
            (station, programme) ->
                inputs.computeIfAbsent(
                    station, key -> channels.apply(job.channelOf(key, programme))),
            ffmpeg,
            listener,
            clock);
    return new Playing(job, source, inputs, supervisor.start("source " + job.channel, source));
  }
}
