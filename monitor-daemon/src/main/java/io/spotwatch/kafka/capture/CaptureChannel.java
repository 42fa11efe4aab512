package io.spotwatch.kafka.capture;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** One channel of a capture host: it cuts its feed into numbered slices. */
final class CaptureChannel implements AudioInput, Feed.Reader {
  private static final int SLICE_SAMPLES = Samples.RATE / 2;
  private static final int RING_SAMPLES = 30 * Samples.RATE;
  private static final long JUMP_MICROS = 100_000;

  private final String channel;
  private final Runnable wake;
  private final Clock clock;
  private final Counter dropped;
  private final Counter reconnects;
  private final Queue<Run> runs = new ConcurrentLinkedQueue<>();
  private final short[] buffer = new short[SLICE_SAMPLES];
  private volatile boolean up;
  private volatile boolean released;

  /** Starts at the epoch milliseconds, so that it keeps rising across restarts. */
  private long sequence;

  private long expectedMicros;
  private boolean announcedQuiet = true;

  private static final class Run {
    final Feed feed;
    final SampleRing.Pin pin;
    long position;

    Run(Feed feed) {
      this.feed = feed;
      pin = feed.ring().pin(0);
    }
  }

  /** Takes slices, which it may fail to store. */
  @FunctionalInterface
  interface Sink {
    void add(Slice slice) throws IOException;
  }

  CaptureChannel(String channel, Runnable wake, MeterRegistry meters, Clock clock) {
    this.clock = clock;
    sequence = clock.now().toEpochMilli();
    this.channel = channel;
    this.wake = wake;
    dropped =
        meters.counter("spotwatch.audio.dropped.seconds", "channel", channel, "cause", "source");
    reconnects =
        meters.counter("spotwatch.source.faults", "channel", channel, "fault", "reconnect");
  }

  @Override
  public String channel() {
    return channel;
  }

  @Override
  public Feed open(Feed.Origin origin) {
    Feed feed = new Feed(origin, new SampleRing(RING_SAMPLES, 0), this);
    if (origin.kind() == Feed.Kind.FILE) {
      // A recording with no start of its own airs now.
      feed.timeline().mark(0, clock.wallMicros());
    }
    runs.add(new Run(feed));
    return feed;
  }

  @Override
  public void down(String reason) {
    up = false;
  }

  @Override
  public void count(Fault fault) {
    reconnects.increment(fault == Fault.RECONNECT ? 1 : 0);
  }

  @Override
  public void behind(double seconds) {}

  @Override
  public void release() {
    released = true;
  }

  @Override
  public void wake() {
    wake.run();
  }

  @Override
  public void lost(long samples) {
    dropped.increment(Samples.toSeconds(samples));
  }

  boolean isUp() {
    return up;
  }

  boolean isSpent() {
    return released && runs.isEmpty();
  }

  /** Passes on every whole slice, and the remainder too if the feed has stopped flowing. */
  void drain(Sink sink) throws IOException {
    Run run = runs.peek();
    if (run == null) {
      return;
    }
    Feed.Flow flow = run.feed.flow();
    while (run.feed.ring().position() - run.position
        >= (flow == Feed.Flow.FLOWING ? SLICE_SAMPLES : 1)) {
      slice(run, sink);
    }
    if (flow != Feed.Flow.FLOWING && flow != Feed.Flow.PAUSED && !announcedQuiet) {
      sink.add(new Slice(channel, expectedMicros, sequence, new byte[0]));
      announcedQuiet = true;
    }
    if (flow == Feed.Flow.ENDED || flow == Feed.Flow.ABANDONED) {
      runs.remove();
    }
  }

  private void slice(Run run, Sink sink) throws IOException {
    Timeline timeline = run.feed.timeline();
    long from = Math.max(run.position, run.feed.ring().oldest());
    lost(from - run.position);
    int count =
        (int)
            (Math.min(
                    Math.min(from + SLICE_SAMPLES, run.feed.ring().position()),
                    timeline.nextMarkAfter(from))
                - from);
    long micros = timeline.microsAt(from).orElseThrow();
    boolean real = timeline.isHeard(from) && run.feed.ring().read(from, buffer, count);
    run.position = from + count;
    run.pin.moveTo(run.position);
    if (real) {
      // A skipped number is how the matcher knows lost audio from a clock that was set.
      sequence += micros - expectedMicros > JUMP_MICROS ? 2 : 1;
      expectedMicros = micros + Samples.toMicros(count);
      announcedQuiet = false;
      up = run.feed.flow() == Feed.Flow.FLOWING;
      try {
        sink.add(new Slice(channel, micros, sequence, Samples.toBytes(buffer, 0, count)));
      } catch (IOException failure) {
        lost(count);
        throw failure;
      }
    }
  }
}
