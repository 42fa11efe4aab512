package io.spotwatch.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.SampleSink;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Periods;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One run of a channel's audio: the ring that a source writes and a worker reads, and the timeline
 * that says when each sample was captured. One thread writes.
 */
public final class Feed implements SampleSink {
  /** An ad may be this far along before the matcher notices it, so newer audio is not yet heard. */
  public static final long NOTICE_SAMPLES = Samples.ofSeconds(10);

  /** Enough silence to keep two airings apart; a longer loss is recorded only in the timeline. */
  private static final long MAX_FILLER_SAMPLES = Samples.of(Duration.ofSeconds(12));

  private static final short[] SILENCE = new short[Samples.RATE / 10];

  /** Whether a writer may be made to wait, and whether its audio can be had again. */
  public enum Kind {
    LIVE,
    TOPIC,
    FILE
  }

  /** What the reader should expect once it has caught up. */
  public enum Flow {
    FLOWING,
    /** Nothing has come for a few seconds: finish what has all but ended. */
    PAUSED,
    /** Nothing has come for long: conclude everything, though more may follow. */
    RESTING,
    /** Nothing more will come: conclude everything. */
    ENDED,
    /** The audio will be replayed, here or elsewhere: conclude nothing. */
    ABANDONED
  }

  /**
   * How a feed begins.
   *
   * @param reportedUntil airings before this position were reported by an earlier run
   * @param recording a file's name and size; empty for other kinds
   * @param receiver the same for all feeds whose times come from one clock
   */
  public record Origin(
      Kind kind, long firstPosition, long reportedUntil, String recording, String receiver) {
    /** Each run of a card or stream is timed afresh, so each is a receiver of its own. */
    public static Origin live() {
      return new Origin(
          Kind.LIVE, 0, Long.MIN_VALUE, "", receiverNamed(UUID.randomUUID().toString()));
    }

    public static Origin of(Path recording, @Nullable Instant start) {
      String content = recording.getFileName() + ":" + recording.toFile().length();
      return new Origin(
          Kind.FILE, 0, Long.MIN_VALUE, content, receiverNamed(content + " " + start));
    }

    /** All the files of one logger are timed by its clock. */
    public static Origin ofLogger(String identity) {
      return new Origin(Kind.FILE, 0, Long.MIN_VALUE, identity, receiverNamed(identity));
    }

    /** A short hash, so that events do not expose the identity. */
    public static String receiverNamed(String identity) {
      return Digests.of(identity.getBytes(UTF_8)).substring(0, 12);
    }
  }

  /**
   * How far the feed has been made durable. It is all that flows back to a source.
   *
   * @param settled every airing that began before this position has been stored
   * @param reportedUntil the end of the last such airing
   * @param concluded whether no airing was under way at {@code settled}
   */
  public record Progress(long settled, long reportedUntil, boolean concluded) {}

  /** The other end of a feed. */
  public interface Reader {
    /** There is audio to read, or the flow has changed. Must not block. */
    void wake();

    void lost(long samples);
  }

  private final Origin origin;
  private final SampleRing ring;
  private final Timeline timeline = new Timeline();
  private final Timeline offsets = new Timeline();
  private final PreRolls preRolls = new PreRolls(timeline);
  private final Reel reel;
  private final Reader reader;
  private volatile Periods.Period wanted = new Periods.Period(Instant.MIN, Instant.MAX);
  private volatile Flow flow = Flow.FLOWING;
  private volatile Progress progress;
  private boolean isInBatch;

  public Feed(Origin origin, SampleRing ring, Reader reader) {
    this(origin, ring, Reel.Settings.NOTHING, reader);
  }

  public Feed(Origin origin, SampleRing ring, Reel.Settings kept, Reader reader) {
    reel = new Reel(kept, origin.kind == Kind.LIVE);
    this.origin = origin;
    this.ring = ring;
    this.reader = reader;
    progress = new Progress(origin.firstPosition, origin.reportedUntil, false);
  }

  public Origin origin() {
    return origin;
  }

  public SampleRing ring() {
    return ring;
  }

  public Reel reel() {
    return reel;
  }

  public Timeline timeline() {
    return timeline;
  }

  public PreRolls preRolls() {
    return preRolls;
  }

  /** For recordings, how far into its file each sample lies. It is empty for other kinds. */
  public Timeline offsets() {
    return offsets;
  }

  /** The time whose airings are reported. Audio outside it is there only to complete them. */
  public Periods.Period wanted() {
    return wanted;
  }

  /** Call it before the feed gets audio from outside the period. */
  public void reportOnly(Periods.Period period) {
    wanted = period;
  }

  public Flow flow() {
    return flow;
  }

  public Progress progress() {
    return progress;
  }

  public void acknowledge(Progress stored) {
    progress = stored;
  }

  /** How much of the ring keeps the past, for evidence. The rest lets the matcher fall behind. */
  public long historySamples() {
    return ring.capacity() * 2L / 3;
  }

  public void wakeReader() {
    reader.wake();
  }

  /** Waits a moment for room, and returns whether {@code count} samples now fit without waiting. */
  public boolean awaitRoom(int count) throws InterruptedException {
    // Waking for seconds of room at a time spares a switch of threads for each block.
    int wanted = Math.max(count, ring.capacity() / 6);
    if (ring.room() >= count || ring.awaitRoom(wanted, TimeUnit.MILLISECONDS.toNanos(100))) {
      return true;
    }
    reader.wake();
    return false;
  }

  /** Appends up to a second of audio. */
  @Override
  public void accept(short[] samples, int count) {
    reel.written(ring.position(), count);
    write(samples, count);
  }

  private void write(short[] samples, int count) {
    if (ring.room() < count) {
      makeRoom(count);
    }
    if (flow != Flow.FLOWING) {
      setFlow(Flow.FLOWING);
    }
    if (flow != Flow.ABANDONED) {
      ring.write(samples, count);
      if (!isInBatch) {
        reader.wake();
      }
    }
  }

  /**
   * Wakes the reader once for all that {@code writing} writes, since each of its turns has a cost.
   */
  public void inOneBatch(Runnable writing) {
    isInBatch = true;
    try {
      writing.run();
    } finally {
      isInBatch = false;
      reader.wake();
    }
  }

  /** Records that audio was lost, and that what follows was captured at {@code resumeMicros}. */
  public void gap(long resumeMicros) {
    long lost =
        Samples.ofMicros(resumeMicros - timeline.microsAt(ring.position()).orElse(resumeMicros));
    if (lost > 0) {
      fill(lost, MAX_FILLER_SAMPLES);
    }
    timeline.mark(ring.position(), resumeMicros);
  }

  /**
   * Writes silence for lost audio, which keeps an airing aligned across a dropout so that it stays
   * one airing. The caller then marks the time of what follows.
   */
  public void fill(long lostSamples, long maxSamples) {
    writeSilence(Math.min(lostSamples, maxSamples));
    reader.lost(lostSamples);
  }

  /**
   * Keeps what follows from being taken for more of the airing before. The caller marks its time.
   */
  public void separate() {
    writeSilence(MAX_FILLER_SAMPLES);
  }

  /** Records that the clock shows audio to be missing just before a position already written. */
  public void slip(long position, long lostMicros) {
    timeline.mark(position, timeline.microsAt(position).orElseThrow() + lostMicros);
    reader.lost(Samples.ofMicros(lostMicros));
  }

  /** Tells the reader what to expect. Any thread may abandon a feed, and that is final. */
  public synchronized void setFlow(Flow next) {
    if (flow != next && flow != Flow.ABANDONED) {
      if (next != Flow.FLOWING) {
        reel.settle();
      }
      flow = next;
      reader.wake();
    }
  }

  private void writeSilence(long samples) {
    timeline.markFiller(ring.position());
    offsets.markFiller(ring.position());
    for (long left = samples; left > 0; left -= SILENCE.length) {
      write(SILENCE, (int) Math.min(left, SILENCE.length));
    }
  }

  private void makeRoom(int count) {
    reader.wake();
    try {
      if (origin.kind == Kind.LIVE) {
        // Waiting half as long as the audio lasts absorbs a burst, yet never falls behind the air.
        ring.awaitRoom(count, Samples.toMicros(count) * 500);
        return;
      }
      boolean fits = false;
      while (flow != Flow.ABANDONED && !fits) {
        fits = awaitRoom(count);
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      setFlow(Flow.ABANDONED);
    }
  }
}
