package io.spotwatch.archive.discovery;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.file.Playback;
import io.spotwatch.ingest.file.PlaybackListener;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Plays recordings on the caller's thread, and passes on each feed's samples as a run. */
final class RunReader {
  /** Takes one run's samples. */
  interface Run {
    /** {@code position} is that of the first sample in the feed. */
    void accept(Feed feed, long position, short[] samples, int count);

    default void end(Feed feed) {}
  }

  /** Enough for the overlap of two of a logger's files to be found in it. */
  private static final int RING_SAMPLES = (int) Samples.of(Duration.ofMinutes(4));

  private final Ffmpeg ffmpeg;
  private final short[] block = new short[Samples.RATE];

  RunReader(Ffmpeg ffmpeg) {
    this.ffmpeg = ffmpeg;
  }

  /**
   * Plays to the end, or until {@code isWanted} says no more.
   *
   * @param runs gives the run of each station, counting from 0
   */
  void play(
      Playlist playlist,
      PlaybackSettings settings,
      PlaybackListener listener,
      IntFunction<Run> runs,
      Predicate<Playback> isWanted)
      throws InterruptedException {
    List<Input> inputs = new ArrayList<>();
    Playback playback =
        new Playback(
            playlist,
            settings,
            (station, programme) -> {
              inputs.add(new Input(runs.apply(station)));
              return inputs.get(inputs.size() - 1);
            },
            ffmpeg,
            listener);
    try {
      while (!playback.isPlayed() && isWanted.test(playback)) {
        playback.step();
      }
      inputs.forEach(input -> input.run.end(Objects.requireNonNull(input.feed)));
    } finally {
      playback.abandon();
    }
  }

  /** Empties its ring whenever that is written to. */
  private final class Input implements AudioInput, Feed.Reader {
    private final Run run;
    private @Nullable Feed feed;
    private long position;

    Input(Run run) {
      this.run = run;
    }

    @Override
    public Feed open(Feed.Origin origin) {
      feed = new Feed(origin, new SampleRing(RING_SAMPLES, 0), this);
      return feed;
    }

    @Override
    public void wake() {
      Feed open = Objects.requireNonNull(feed);
      while (position < open.ring().position()) {
        int count = (int) Math.min(block.length, open.ring().position() - position);
        open.ring().read(position, block, count);
        run.accept(open, position, block, count);
        position += count;
      }
    }

    @Override
    public String channel() {
      return "";
    }

    @Override
    public void lost(long samples) {}

    @Override
    public void down(String reason) {}

    @Override
    public void count(Fault fault) {}

    @Override
    public void behind(double seconds) {}

    @Override
    public void release() {}
  }
}
