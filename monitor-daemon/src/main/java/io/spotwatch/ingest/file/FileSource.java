package io.spotwatch.ingest.file;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.Source;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** Plays a playlist once, paced or as fast as its reader takes it. */
public final class FileSource implements Source {
  /** Why its channel is down once all has gone well. */
  public static final String ENDED = "the recording has ended";

  private static final Duration PROGRESS_PERIOD = Duration.ofSeconds(10);
  private static final Duration STORE_POLL = Duration.ofMillis(20);

  private final String name;
  private final Supplier<Playback> playbacks;
  private final double speed;
  private final Clock clock;
  private final Throttle progressReports;
  private volatile Playback playback;
  private Runnable onPlayed = () -> {};
  private @Nullable Deadline began;
  private volatile boolean played;
  private volatile boolean finished;

  public FileSource(
      String name,
      Playlist playlist,
      PlaybackSettings settings,
      Playback.Inputs inputs,
      Ffmpeg ffmpeg,
      PlaybackListener listener,
      Clock clock) {
    this.name = name;
    this.clock = clock;
    speed = settings.speed();
    playbacks = () -> new Playback(playlist, settings, inputs, ffmpeg, listener);
    playback = playbacks.get();
    progressReports = new Throttle(clock, PROGRESS_PERIOD);
  }

  /** Plays one file as a channel, which is down from its end on. Its flaws are logged. */
  public static Source ofChannel(FileSettings file, AudioInput input, Ffmpeg ffmpeg, Clock clock) {
    LoggedPlayback listener = new LoggedPlayback(input);
    FileSource source =
        new FileSource(
            input.channel(),
            Playlist.of(Recording.of(file.path(), file.start())),
            file.playback(),
            (station, programme) -> input,
            ffmpeg,
            listener,
            clock);
    source.onPlayed = () -> input.down(listener.problem().orElse(ENDED));
    return source;
  }

  @Override
  public String name() {
    return name;
  }

  /** Whether all has been read, though it may not all be matched and stored yet. */
  public boolean isPlayed() {
    return played;
  }

  public double bytesRead() {
    return playback.bytesRead();
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    MDC.put(Threads.CHANNEL, name);
    if (played) {
      boolean isStored = playback.isStored();
      playback.reportProgress();
      finished = isStored;
      return isStored ? AGAIN : STORE_POLL;
    }
    Duration early = untilAired();
    if (!early.isZero()) {
      return early;
    }
    try {
      playback.step();
    } catch (RuntimeException bug) {
      // Carrying on could misdate all that follows, so it is played again from its start.
      playback.abandon();
      playback = playbacks.get();
      began = null;
      throw bug;
    }
    if (playback.isPlayed()) {
      playback.setFlow(Feed.Flow.ENDED);
      onPlayed.run();
      played = true;
    } else if (progressReports.tryAcquire()) {
      playback.reportProgress();
    }
    return AGAIN;
  }

  /** A pipe may keep it waiting, and a long hole takes a while to fill. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(10));
  }

  @Override
  public boolean isFinished() {
    return finished;
  }

  @Override
  public void interrupt() {
    close();
  }

  @Override
  public void close() {
    if (!played) {
      playback.abandon();
    }
  }

  private Duration untilAired() {
    if (speed == 0) {
      return Duration.ZERO;
    }
    if (began == null || playback.position().isZero()) {
      began = clock.deadlineIn(Duration.ZERO);
    }
    return began.plus(Duration.ofNanos((long) (playback.position().toNanos() / speed))).remaining();
  }
}
