package io.spotwatch.ingest.live;

import io.spotwatch.audio.Samples;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.http.Stretch;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Writes stretches of segments to a feed, each at its own time. Where one may repeat the feed's end
 * in other bytes, as from another encoder, it is held until the repeat has been looked for.
 */
final class SegmentWriter implements LiveWriter {
  /** Dates are often rounded to the second, so stretches that are nearer than this are seamless. */
  private static final long SEAMLESS_MICROS = 1_000_000;

  private final LiveFeed live;
  private final Feed feed;
  private final AtomicLong decodedMicros = new AtomicLong();
  private @Nullable Stretch stretch;
  private long correctedMicros;
  private @Nullable HeldAudio held;
  private long overlapSamples;
  private int reachSamples;

  SegmentWriter(LiveFeed live) {
    this.live = live;
    feed = live.feed();
  }

  /** How far into the present stretch it has come. Any thread may ask. */
  long decodedMicros() {
    return decodedMicros.get();
  }

  void begin(Stretch next) {
    finish();
    stretch = next;
    decodedMicros.set(0);
    live.drop(0);
    long overlapMicros = live.endMicros().orElse(Long.MIN_VALUE / 2) - next.startMicros();
    // Two arrivals may each be up to a segment late.
    long doubtMicros = next.isJoined() && !next.isDated() ? 2 * next.targetMicros() : 0;
    if ((next.isJoined() || next.isDated()) && overlapMicros + doubtMicros > SEAMLESS_MICROS) {
      held = new HeldAudio();
      overlapSamples = Samples.ofMicros(overlapMicros);
      reachSamples =
          (int) Math.min(HeldAudio.MAX_SAMPLES, Samples.ofMicros(doubtMicros + SEAMLESS_MICROS));
    } else {
      place();
    }
  }

  @Override
  public void accept(short[] samples, int count) {
    decodedMicros.addAndGet(Samples.toMicros(count));
    if (held == null) {
      doubt(count);
      live.write(samples, 0, count);
      return;
    }
    held.add(samples, count);
    if (held.count() >= Math.min(overlapSamples + reachSamples, HeldAudio.MAX_SAMPLES / 2)) {
      finish();
    }
  }

  /** Packets may be lost within a segment. A longer jump is a discontinuity that was not marked. */
  @Override
  public void jumped(long micros) {
    finish();
    boolean isLoss =
        micros > 0 && micros <= Objects.requireNonNull(stretch).targetMicros() + SEAMLESS_MICROS;
    if (isLoss) {
      decodedMicros.addAndGet(micros);
      live.lose(Samples.ofMicros(micros));
    }
    live.noteJump(micros, isLoss ? micros : 0);
  }

  @Override
  public void finish() {
    HeldAudio audio = held;
    held = null;
    if (audio != null) {
      long seam = audio.findEndOf(feed, overlapSamples, reachSamples, 0).orElse(0);
      if (seam == 0) {
        place();
      } else {
        long seamMicros = Objects.requireNonNull(stretch).startMicros() + Samples.toMicros(seam);
        feed.timeline().markSeamless(live.position(), seamMicros);
      }
      audio.writeTo(live, seam);
    }
  }

  private void place() {
    Stretch next = Objects.requireNonNull(stretch);
    long stepMicros = next.startMicros() - live.endMicros().orElse(next.startMicros());
    long lostMicros = stepMicros - (next.isDated() ? 0 : next.correctedMicros() - correctedMicros);
    correctedMicros = next.correctedMicros();
    if (lostMicros >= SEAMLESS_MICROS) {
      feed.gap(next.startMicros());
    } else if (Math.abs(stepMicros) >= SEAMLESS_MICROS) {
      feed.timeline().mark(live.position(), next.startMicros());
    } else {
      feed.timeline().markSeamless(live.position(), next.startMicros());
    }
    for (long preRollMicros : next.preRollsMicros()) {
      long position = live.position() + Samples.ofMicros(preRollMicros - next.startMicros());
      feed.preRolls().mayBeginAt(position, live.position());
    }
  }

  private void doubt(int count) {
    if (Objects.requireNonNull(stretch).isInDoubt()) {
      feed.timeline().doubt(live.position(), live.position() + count);
    }
  }
}
