package io.spotwatch.source;

import io.spotwatch.audio.AudioFile;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Deadline;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** Plays a recording once, paced or as fast as its reader takes it. */
public final class FileSource implements Source {
  /** Why its channel is down once all has gone well. */
  public static final String ENDED = "the recording has ended";

  private final FileSettings settings;
  private final Ffmpeg ffmpeg;
  private final AudioInput input;
  private final Clock clock;
  private volatile @Nullable Playback playback;
  private volatile @Nullable String problem;
  private boolean finished;

  public FileSource(FileSettings settings, Ffmpeg ffmpeg, AudioInput input, Clock clock) {
    this.settings = settings;
    this.ffmpeg = ffmpeg;
    this.input = input;
    this.clock = clock;
  }

  @Override
  public String name() {
    return input.channel();
  }

  /** Why the file could not be read to its end. What came before that is still concluded. */
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public Duration step() throws InterruptedException {
    MDC.put(Threads.CHANNEL, name());
    try {
      if (playback == null) {
        playback = new Playback(AudioFile.open(settings.path(), ffmpeg));
      }
      return playback.step();
    } catch (InputException unreadable) {
      problem = unreadable.getMessage();
      finish(String.valueOf(problem));
      return AGAIN;
    } catch (RuntimeException bug) {
      // Carrying on could misdate all that follows, so the file is played again from its start.
      close();
      throw bug;
    }
  }

  @Override
  public boolean isFinished() {
    return finished;
  }

  @Override
  public void interrupt() {
    Playback current = playback;
    if (current != null) {
      current.feed.setFlow(Feed.Flow.ABANDONED);
    }
  }

  @Override
  public void close() {
    end(Feed.Flow.ABANDONED);
  }

  private void finish(String reason) {
    end(Feed.Flow.ENDED);
    input.down(reason);
    finished = true;
  }

  private void end(Feed.Flow flow) {
    Playback current = playback;
    playback = null;
    if (current != null) {
      current.feed.setFlow(flow);
      current.file.close();
    }
  }

  private final class Playback {
    private final AudioFile file;
    private final Feed feed;
    private final PcmConverter converter;
    private final byte[] buffer;
    private final int blocksPerSecond = settings.speed() > 0 ? 10 : 1;
    private final Deadline began = clock.deadlineIn(Duration.ZERO);
    private long bytesRead;
    private int unwrittenBytes;

    Playback(AudioFile file) {
      this.file = file;
      feed = input.open(Feed.Origin.of(settings.path(), settings.start()));
      if (settings.start() != null) {
        feed.timeline().mark(0, Timeline.micros(settings.start()));
      }
      converter = new PcmConverter(file.format(), InputSelector.MIX, feed);
      buffer = new byte[file.format().sampleRate() / blocksPerSecond * file.format().frameBytes()];
    }

    Duration step() throws InterruptedException {
      if (unwrittenBytes == 0) {
        unwrittenBytes = file.read(buffer);
        bytesRead += unwrittenBytes;
      }
      if (unwrittenBytes == 0) {
        converter.finish();
        finish(ENDED);
        return AGAIN;
      }
      Duration early = untilAired();
      if (early.isZero() && feed.awaitRoom(Samples.RATE / blocksPerSecond)) {
        converter.write(buffer, 0, unwrittenBytes);
        unwrittenBytes = 0;
      }
      return early;
    }

    private Duration untilAired() {
      if (settings.speed() == 0) {
        return Duration.ZERO;
      }
      double seconds = file.format().seconds(bytesRead) / settings.speed();
      return began.plus(Duration.ofNanos((long) (seconds * 1e9))).remaining();
    }
  }
}
