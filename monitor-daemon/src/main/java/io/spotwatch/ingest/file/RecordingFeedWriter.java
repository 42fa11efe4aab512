package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.SampleSink;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.Seam;
import java.time.Instant;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Writes consecutive recordings to one feed, each at its own time. A hole between or inside them is
 * not heard, and where one repeats the end of the one before, the repeat is dropped.
 */
final class RecordingFeedWriter implements SampleSink {
  /** Starts are written in whole seconds, so files that are less than this apart are seamless. */
  static final long SEAMLESS_MICROS = 1_000_000;

  /** Silence keeps the parts of an ad aligned across a hole. No usual ad is longer than this. */
  private static final long MAX_FILLER_SAMPLES = Samples.ofSeconds(120);

  /** A longer overlap is searched twice, and its airings are counted once like any repeat. */
  static final long LONGEST_SEAM_MICROS = 180_000_000;

  private static final long SHORTEST_SEAM_MICROS = 500_000;
  private static final int SEAM_REACH_SAMPLES = 2 * Samples.RATE;

  /**
   * A stream's server begins with up to so much past audio, of which a recorder's name knows
   * nothing.
   */
  private static final int LONGEST_REPLAY_SAMPLES = 25 * Samples.RATE;

  /**
   * A clock may stray by so much in an hour, so the audio on both sides may still be one airing.
   */
  private static final long LONGEST_STRAY_MICROS = 5_000_000;

  /** Where a file's audio lies in the feed. */
  static final class Placement {
    private long firstPosition = Long.MAX_VALUE;
    private long firstOffsetMicros;
    private long endPosition = Long.MAX_VALUE;
  }

  /** Hears that a file does not begin where the audio before it says. */
  @FunctionalInterface
  interface Mismatches {
    /** {@code aheadMicros} is how far its time is ahead, after any audio that it repeats. */
    void found(long aheadMicros, long repeatedMicros);
  }

  private final Feed feed;
  private final InputSelector input;
  private final long skipUntilMicros;
  private final short[] block = new short[Samples.RATE];
  private @Nullable PcmConverter converter;
  private Placement placement = new Placement();
  private Mismatches mismatches = (ahead, repeated) -> {};

  /** Epoch microseconds, or 0 with no clock. */
  private long startMicros;

  private boolean hasClock;
  private long anchorOffsetMicros;
  private long samplesSinceAnchor;
  private boolean needsMark;
  private boolean hasLost;
  private OptionalLong writtenUntilMicros = OptionalLong.empty();
  private short @Nullable [] head;
  private int headSamples;

  /** By the names. It is negative for a hole. */
  private long overlapMicros;

  /** Audio from before {@code skipUntil} is not written. */
  RecordingFeedWriter(Feed feed, InputSelector input, Instant skipUntil) {
    this.feed = feed;
    this.input = input;
    skipUntilMicros = skipUntil.equals(Instant.MIN) ? Long.MIN_VALUE : Timeline.micros(skipUntil);
  }

  Feed feed() {
    return feed;
  }

  /** Where the next file's packets go. */
  PacketSink beginReel() {
    return feed.reel().begin(input);
  }

  Placement begin(PcmFormat format, @Nullable Instant start, Mismatches mismatches) {
    this.mismatches = mismatches;
    // A capture host gives a clock to a recording that has none.
    OptionalLong given =
        start == null ? feed.timeline().microsAt(0) : OptionalLong.of(Timeline.micros(start));
    hasClock = given.isPresent();
    startMicros = given.orElse(0);
    placement = new Placement();
    converter = new PcmConverter(format, input, feed.reel().passingTo(this));
    anchor(0);
    long overlap = writtenUntilMicros.orElse(startMicros) - startMicros;
    hasLost = overlap <= -SEAMLESS_MICROS;
    if (overlap > LONGEST_SEAM_MICROS) {
      mismatches.found(-overlap, 0);
    } else if (writtenUntilMicros.isPresent()
        && Samples.ofMicros(-overlap) < LONGEST_REPLAY_SAMPLES) {
      overlapMicros = overlap;
      head =
          new short
              [Math.max(
                  LONGEST_REPLAY_SAMPLES, (int) Samples.ofMicros(overlap) + SEAM_REACH_SAMPLES)];
      headSamples = 0;
    }
    return placement;
  }

  /** {@code offsetMicros} is how far into the file the piece ends. */
  void write(Piece piece, long offsetMicros) {
    PcmConverter current = Objects.requireNonNull(converter);
    if (piece instanceof Piece.Pcm pcm) {
      if (startMicros + offsetMicros > skipUntilMicros) {
        current.write(pcm.bytes(), 0, pcm.length());
      } else {
        feed.reel().skip(Samples.ofSeconds(current.format().seconds(pcm.length())));
        anchor(offsetMicros);
      }
      return;
    }
    flush(current);
    converter = new PcmConverter(current.format(), input, feed.reel().passingTo(this));
    hasLost |= piece instanceof Piece.Jump;
    anchor(offsetMicros);
  }

  void end() {
    flush(Objects.requireNonNull(converter));
    placement.endPosition = feed.ring().position();
  }

  /** Whether every airing that began in a file is stored. */
  boolean hasStored(Placement file) {
    return storedPosition() >= file.endPosition;
  }

  /** How far into a file every airing is stored. Holes make it err on the early side. */
  long storedMicros(Placement file) {
    long position = Math.min(storedPosition(), feed.ring().position());
    return position <= file.firstPosition
        ? 0
        : file.firstOffsetMicros
            + Samples.toMicros(Math.min(position, file.endPosition) - file.firstPosition);
  }

  @Override
  public void accept(short[] samples, int count) {
    int held = 0;
    if (head != null) {
      held = Math.min(count, head.length - headSamples);
      System.arraycopy(samples, 0, head, headSamples, held);
      headSamples += held;
      if (headSamples == head.length) {
        releaseHead();
      }
    }
    append(samples, held, count - held);
  }

  private long storedPosition() {
    Feed.Progress progress = feed.progress();
    return progress.settled() - (progress.concluded() ? 0 : Feed.NOTICE_SAMPLES);
  }

  private void flush(PcmConverter current) {
    current.finish();
    releaseHead();
  }

  private void anchor(long offsetMicros) {
    anchorOffsetMicros = offsetMicros;
    samplesSinceAnchor = 0;
    needsMark = true;
  }

  private void releaseHead() {
    short[] held = head;
    head = null;
    if (held != null) {
      int repeated = repeatedIn(held);
      long ahead = Samples.toMicros(repeated) - overlapMicros;
      hasLost &= repeated == 0;
      if (Math.abs(ahead) >= SEAMLESS_MICROS && !hasLost) {
        mismatches.found(ahead, Samples.toMicros(repeated));
      }
      samplesSinceAnchor += repeated;
      append(held, repeated, headSamples - repeated);
    }
  }

  /**
   * How many samples repeat the file before. Where the names say otherwise, it takes more proof.
   */
  private int repeatedIn(short[] held) {
    OptionalInt expected =
        overlapMicros < SHORTEST_SEAM_MICROS
            ? OptionalInt.empty()
            : Seam.find(
                feed.ring(),
                held,
                headSamples,
                Samples.ofMicros(overlapMicros),
                SEAM_REACH_SAMPLES);
    if (expected.isPresent()) {
      return Math.min(expected.getAsInt(), headSamples);
    }
    int replayed = Seam.find(feed.ring(), held, headSamples, 0, LONGEST_REPLAY_SAMPLES).orElse(0);
    return replayed <= headSamples && Seam.isReplay(feed.ring(), held, replayed) ? replayed : 0;
  }

  private void append(short[] samples, int from, int count) {
    if (count == 0) {
      return;
    }
    if (needsMark) {
      mark(anchorOffsetMicros + Samples.toMicros(samplesSinceAnchor));
    }
    for (int at = from; at < from + count; at += block.length) {
      int taken = Math.min(block.length, from + count - at);
      System.arraycopy(samples, at, block, 0, taken);
      feed.accept(block, taken);
    }
    samplesSinceAnchor += count;
    writtenUntilMicros =
        OptionalLong.of(startMicros + anchorOffsetMicros + Samples.toMicros(samplesSinceAnchor));
  }

  private void mark(long offsetMicros) {
    long micros = startMicros + offsetMicros;
    long step = micros - writtenUntilMicros.orElse(micros);
    boolean goesBack = step < -LONGEST_STRAY_MICROS;
    if (hasLost && step > 0) {
      feed.fill(Samples.ofMicros(step), MAX_FILLER_SAMPLES);
    } else if (goesBack) {
      feed.separate();
    }
    long position = feed.ring().position();
    feed.offsets().mark(position, offsetMicros);
    if (hasClock && (hasLost || goesBack)) {
      feed.timeline().mark(position, micros);
    } else if (hasClock) {
      feed.timeline().markSeamless(position, micros);
    }
    if (placement.firstPosition == Long.MAX_VALUE) {
      placement.firstPosition = position;
      placement.firstOffsetMicros = offsetMicros;
    }
    needsMark = false;
    hasLost = false;
  }
}
