package io.spotwatch.ingest.live;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.Feed;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Writes a card's or a continuous stream's audio to its feed, timed by its arrival and with nothing
 * twice. It lasts through connections, and is used by the source's thread.
 *
 * <p>Audio is held as a {@link Burst} on connecting, after a pause, and whenever it is ahead of the
 * clock. If the feed's end is found in it, it goes on from there. What else a server sends faster
 * than time passes may be past audio, a pre-roll or a file, and is in doubt.
 */
final class ArrivalWriter implements LiveWriter {
  /** A stream is read once a second, and its packets may be a second long. */
  private static final long PAUSE_MICROS = 2_500_000;

  private static final long AHEAD_MICROS = 500_000;

  /** So much of a burst in mid-connection may be written before it is ahead of the clock. */
  private static final int UNNOTICED_SAMPLES = 3 * Samples.RATE / 2;

  private static final int SEAM_REACH_SAMPLES = 15 * Samples.RATE;

  /** The burst of a server with a megabyte of 16 kbit/s is shorter. */
  private static final long LONGEST_BURST_SAMPLES = 10 * 60 * Samples.RATE;

  private static final long SHORTEST_FILE_SAMPLES = 2 * Samples.RATE;

  private final LiveFeed live;
  private final Feed feed;
  private final Clock clock;
  private final ArrivalClock arrivals;
  private final @Nullable Openings openings;
  private @Nullable Burst burst;
  private boolean isOpening;
  private long arrivedMicros;

  /**
   * Starts with no connection.
   *
   * @param jitter how long the source may be late without having lost anything
   * @param isServed whether a server may send each listener something of its own
   */
  ArrivalWriter(LiveFeed live, Duration jitter, boolean isServed, Clock clock) {
    this.live = live;
    this.clock = clock;
    feed = live.feed();
    arrivals = new ArrivalClock(feed, jitter, clock);
    openings = isServed ? new Openings() : null;
  }

  void connected() {
    burst = new Burst();
    isOpening = true;
    live.drop(0);
    if (openings != null) {
      openings.begin();
    }
  }

  /**
   * Whether it has ended with nothing but a burst, or goes on too long with one or as it did
   * before.
   */
  boolean isRecording(boolean hasEnded) {
    long longest = hasEnded && isOpening ? SHORTEST_FILE_SAMPLES : LONGEST_BURST_SAMPLES;
    return (burst != null && burst.edge() > longest)
        || (openings != null && openings.repeatedSamples() >= Openings.LONGEST_SAMPLES);
  }

  @Override
  public void accept(short[] samples, int count) {
    long now = clock.steadyMicros();
    boolean isRepeated = openings != null && openings.add(samples, count);
    arrivals.followSystemClock();
    if (burst == null
        && !live.isDropping()
        && (now - arrivedMicros > PAUSE_MICROS
            || Samples.toMicros(count) - arrivals.latenessMicros() > AHEAD_MICROS)) {
      burst = new Burst();
    }
    arrivedMicros = now;
    if (burst != null) {
      burst.add(samples, count, now, isRepeated && isOpening);
      if (burst.hasSettled()) {
        finish();
      }
    } else {
      live.write(samples, 0, count);
      if (!live.isDropping()) {
        arrivals.observe();
      }
    }
  }

  /**
   * That is lost audio only as far as time has passed for it: an encoder that restarts jumps too.
   */
  @Override
  public void jumped(long micros) {
    if (burst != null && micros > 0 && Samples.ofMicros(micros) <= SEAM_REACH_SAMPLES) {
      // A burst comes all at once, so its timestamps are all that there is to go by.
      burst.audio().addHole((int) Samples.ofMicros(micros));
    } else {
      live.noteJump(micros, burst != null || live.isDropping() ? 0 : arrivals.admitGap(micros));
    }
  }

  @Override
  public void finish() {
    Burst held = burst;
    burst = null;
    if (held != null && held.edge() > 0) {
      release(held);
    }
    isOpening = false;
  }

  private void release(Burst held) {
    HeldAudio audio = held.audio();
    long startMicros = held.startMicros() + clock.wallMicros() - clock.steadyMicros();
    // So much of it would lie in time that the feed has audio for.
    long excessMicros = live.endMicros().orElse(startMicros) - startMicros;
    if (!isOpening && excessMicros < AHEAD_MICROS / 2) {
      audio.writeTo(live, 0);
      arrivals.observe();
      return;
    }
    long repeated = isOpening && openings != null ? openings.repeatedSamples() : 0;
    OptionalLong seam = seamOf(held, Samples.ofMicros(excessMicros), repeated);
    if (seam.isPresent()) {
      audio.writeTo(live, seam.getAsLong());
    } else if (!isOpening && arrivals.takeBack(excessMicros)) {
      audio.writeTo(live, 0);
    } else if (held.hasSettled()) {
      long unwanted = Math.max(Math.max(repeated, audio.oldest()), Samples.ofMicros(excessMicros));
      beginAnew(held, startMicros, Math.min(unwanted, held.edge()), repeated);
    }
    arrivals.restart();
  }

  private OptionalLong seamOf(Burst held, long estimate, long repeated) {
    HeldAudio audio = held.audio();
    // A file that loops would fit anywhere.
    if (audio.oldest() > 0 && !(isOpening && held.hasSettled())) {
      return OptionalLong.empty();
    }
    // An ad in the pre-roll may also be the one that was on air when the last connection broke.
    OptionalLong within =
        audio
            .findEndOf(feed, estimate, SEAM_REACH_SAMPLES, isOpening ? 0 : UNNOTICED_SAMPLES)
            .stream()
            .filter(seam -> seam >= repeated - Samples.RATE)
            .findAny();
    // Another server may be further behind the air than the last.
    return within.isEmpty() && isOpening && openings != null ? audio.findIn(feed) : within;
  }

  private void beginAnew(Burst held, long startMicros, long from, long repeated) {
    feed.gap(startMicros + Samples.toMicros(from));
    long position = live.position();
    if (openings != null) {
      feed.timeline().doubt(position, position + held.edge() - from);
    }
    if (openings != null && isOpening) {
      feed.preRolls().mayBeginAt(position - from, position);
      feed.preRolls().mayBeginAt(position - from + repeated, position);
    }
    held.audio().writeTo(live, from);
  }
}
