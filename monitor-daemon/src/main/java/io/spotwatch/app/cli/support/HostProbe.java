package io.spotwatch.app.cli.support;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.sizing.SegmentBenchmark;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntConsumer;

/** Times the real matcher on this host, with the user's own library. */
public final class HostProbe {
  private static final Duration WARM_UP = Duration.ofSeconds(3);
  private static final Duration MEASURED = Duration.ofSeconds(2);
  private static final int MAX_AIRED = 8;

  private final Library library;
  private final short[] broadcast;

  /** Makes a broadcast in which ads fill about a fifth of the time. */
  public HostProbe(Library library, Ffmpeg ffmpeg) {
    this.library = library;
    List<Library.Entry> entries = library.entries();
    java.nio.ShortBuffer audio = java.nio.ShortBuffer.allocate(MAX_AIRED * 75 * Samples.RATE);
    for (int i = 0; i < MAX_AIRED; i++) {
      short[] ad = entries.get(i * entries.size() / MAX_AIRED).audio(ffmpeg);
      audio
          .put((i % 2 == 0 ? Sound.speech(i, 60) : Sound.music(i, 60)).toSamples())
          .put(ad, 0, Math.min(ad.length, 15 * Samples.RATE));
    }
    broadcast = Arrays.copyOf(audio.array(), audio.position());
  }

  /**
   * How many seconds of a channel one core matches in a second, conversion from its format
   * included.
   */
  public double timesRealTime(Profile profile, PcmFormat format) {
    Matcher matcher = new Matcher(library.catalog(), profile, 0, airing -> {});
    PcmConverter converter = new PcmConverter(format, InputSelector.MIX, (samples, count) -> {});
    byte[] pcm = new byte[format.sampleRate() * format.frameBytes()];
    new Random(1).nextBytes(pcm);
    return perCpuSecond(
        second -> {
          int from = second % (broadcast.length / Samples.RATE) * Samples.RATE;
          converter.write(pcm, 0, pcm.length);
          matcher.accept(Arrays.copyOfRange(broadcast, from, from + Samples.RATE), Samples.RATE);
        });
  }

  /** How many segments one core can search at every position, in real time, with no index. */
  public long segmentsAtOnce() {
    SegmentBenchmark benchmark =
        new SegmentBenchmark(
            library.entries().get(0).template(), library.catalog().settings(), broadcast);
    LongAdder spots = new LongAdder();
    return (long) perCpuSecond(round -> spots.add(benchmark.searchOneSecond(round)));
  }

  private static double perCpuSecond(IntConsumer round) {
    repeat(round, WARM_UP);
    return repeat(round, MEASURED);
  }

  private static double repeat(IntConsumer round, Duration cpuTime) {
    java.lang.management.ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long began = threads.getCurrentThreadCpuTime();
    int rounds = 0;
    while (threads.getCurrentThreadCpuTime() - began < cpuTime.toNanos()) {
      for (int i = 0; i < 50; i++) {
        round.accept(rounds++);
      }
    }
    return rounds * 1e9 / (threads.getCurrentThreadCpuTime() - began);
  }
}
