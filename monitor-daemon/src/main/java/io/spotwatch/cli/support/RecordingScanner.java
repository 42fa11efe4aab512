package io.spotwatch.cli.support;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.concurrent.Supervisor;
import io.spotwatch.concurrent.WorkerRunner;
import io.spotwatch.daemon.Monitoring;
import io.spotwatch.io.InputException;
import io.spotwatch.match.Profile;
import io.spotwatch.monitor.UnsearchedAudioException;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.FileSettings;
import io.spotwatch.source.FileSource;
import io.spotwatch.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Plays recordings through the daemon's pipeline at full speed, several at once. */
public final class RecordingScanner {
  /** A recording, and the channel that it is of. */
  public record Recording(String channel, FileSettings file) {}

  private record Playing(FileSource source, AudioInput input, WorkerRunner runner) {}

  private final Monitoring monitoring;
  private final Supervisor supervisor;
  private final Ffmpeg ffmpeg;
  private final Clock clock;
  private final List<String> unreadable = new ArrayList<>();
  private final List<String> failures = new CopyOnWriteArrayList<>();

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
  public void scan(List<Recording> recordings, Profile profile, int atOnce)
      throws InterruptedException {
    Iterator<Recording> waiting = recordings.iterator();
    List<Playing> playing = new ArrayList<>();
    while (!supervisor.fatalFailure().isDone()
        && (waiting.hasNext() || !playing.isEmpty() || !monitoring.isDrained())) {
      playing.removeIf(this::hasEnded);
      while (playing.size() < atOnce && waiting.hasNext()) {
        playing.add(play(waiting.next(), profile));
      }
      clock.sleep(Duration.ofMillis(10));
    }
    if (supervisor.fatalFailure().isDone()) {
      failures.add(
          "the scan was broken off, so its results are not complete: "
              + supervisor.fatalFailure().join());
    }
  }

  /** What was wrong with the recordings that could not be read. */
  public List<String> unreadable() {
    return unreadable;
  }

  /** What went wrong in the program or on its disk. */
  public List<String> failures() {
    return failures;
  }

  private Playing play(Recording recording, Profile profile) {
    AudioInput input = monitoring.monitor().add(recording.channel, profile);
    FileSource source = new FileSource(recording.file, ffmpeg, input, clock);
    return new Playing(source, input, supervisor.start("source " + recording.channel, source));
  }

  private boolean hasEnded(Playing one) {
    if (!one.runner.isStopped()) {
      return false;
    }
    one.source.problem().ifPresent(unreadable::add);
    one.input.release();
    return true;
  }
}
