package io.spotwatch.source;

import io.spotwatch.audio.AudioFile;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.Timeline;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Plays a recording once, paced or as fast as its reader takes it. */
public final class FileSource implements Source {
  private final FileSettings settings;
  private final Ffmpeg ffmpeg;
  private final AudioInput input;
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Feed feed;

  public FileSource(FileSettings settings, Ffmpeg ffmpeg, AudioInput input) {
    this.settings = settings;
    this.ffmpeg = ffmpeg;
    this.input = input;
  }

  @Override
  public String name() {
    return input.channel();
  }

  /**
   * Plays the file.
   *
   * @throws InputException if it cannot be read; what was read before that is still concluded
   */
  @Override
  public void run() throws InterruptedException {
    try (AudioFile file = AudioFile.open(settings.path(), ffmpeg)) {
      Feed opened = input.open(Feed.Origin.of(settings.path()));
      feed = opened;
      if (settings.start() != null) {
        opened.timeline().mark(0, Timeline.micros(settings.start()));
      }
      try {
        play(file, new PcmConverter(file.format(), InputSelector.MIX, opened));
      } finally {
        // A file that was interrupted is played again from its start.
        opened.setFlow(closed.getCount() == 0 ? Feed.Flow.ABANDONED : Feed.Flow.ENDED);
      }
    }
  }

  @Override
  public void close() {
    closed.countDown();
    Feed opened = feed;
    if (opened != null && opened.flow() != Feed.Flow.ENDED) {
      opened.setFlow(Feed.Flow.ABANDONED);
    }
  }

  private void play(AudioFile file, PcmConverter converter) throws InterruptedException {
    boolean paced = settings.speed() > 0;
    byte[] buffer =
        new byte[file.format().sampleRate() / (paced ? 10 : 1) * file.format().frameBytes()];
    long beganNanos = System.nanoTime();
    long bytes = 0;
    for (int count = file.read(buffer); count > 0; count = file.read(buffer)) {
      bytes += count;
      long earlyNanos =
          paced
              ? beganNanos
                  + (long) (file.format().seconds(bytes) / settings.speed() * 1e9)
                  - System.nanoTime()
              : 0;
      if (closed.await(earlyNanos, TimeUnit.NANOSECONDS)) {
        return;
      }
      converter.write(buffer, 0, count);
    }
    converter.finish();
  }
}
