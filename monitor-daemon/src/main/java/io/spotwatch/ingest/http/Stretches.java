package io.spotwatch.ingest.http;

import io.spotwatch.audio.decode.Decoding;
import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.base.io.BlockStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Joins a stream's segments into stretches, each of which has one decoder. Only the first sample of
 * a stretch is known to lie at a segment's edge, so that is what is dated, and a stretch ends
 * wherever its time would otherwise go wrong.
 */
public final class Stretches implements Decoding.Parts {
  /** Clocks drift by 30 ms in this time, and ffmpeg's index of fragments grows by 0.5 MB. */
  private static final long LONGEST_MICROS = 5 * 60_000_000L;

  private static final long DATE_TOLERANCE_MICROS = 300_000;

  /** A decoder holds back less than this, once it has had twice as much to look at. */
  private static final long DECODER_TOLERANCE_MICROS = 2_000_000;

  private static final long ROUNDING_MICROS = 1_000_000;

  /** Takes the decoded audio. */
  public interface Listener {
    /** All the audio of the stretch before has been decoded, and none of this one. */
    void begin(Stretch stretch);

    /** How far into the present stretch the decoder has come. Any thread may ask. */
    long decodedMicros();
  }

  private final SegmentStream stream;
  private final Listener listener;
  private SegmentStream.@Nullable Fetched waiting;
  private @Nullable Bytes last;

  public Stretches(SegmentStream stream, Listener listener) {
    this.stream = stream;
    this.listener = listener;
  }

  @Override
  public synchronized Decoding.Part next() throws IOException {
    SegmentStream.Fetched first = last == null ? peek() : last.corrected(peek());
    waiting = null;
    listener.begin(first.taken().stretch());
    Bytes bytes = new Bytes(first);
    last = bytes;
    return new Decoding.Part((DecodeRequest.Bytes) () -> bytes, 0);
  }

  private SegmentStream.Fetched peek() throws IOException {
    waiting = waiting == null ? stream.next() : waiting;
    return waiting;
  }

  /** One stretch. Each read past a segment's end waits for the next. */
  private final class Bytes extends BlockStream {
    private final Stretch stretch;
    private final byte[] init;
    private @Nullable ByteArrayInputStream segment;
    private long listedMicros;

    /** How much less had been decoded than was listed, before the latest segment. */
    private long shortfallBeforeMicros;

    private volatile boolean hasEnded;

    Bytes(SegmentStream.Fetched first) {
      stretch = first.taken().stretch();
      init = first.bytes().init();
      segment = first.bytes().open(true);
      listedMicros = first.segment().lengthMicros();
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
      while (!hasEnded && (segment == null || segment.available() == 0)) {
        // A segment of television is megabytes, which need not be kept through the wait.
        segment = null;
        advance();
      }
      return hasEnded || segment == null ? -1 : segment.read(into, at, length);
    }

    @Override
    public void close() {
      hasEnded = true;
    }

    private void advance() throws IOException {
      synchronized (Stretches.this) {
        SegmentStream.Fetched next = peek();
        if (hasEnded || !goesOnWith(next)) {
          hasEnded = true;
          return;
        }
        waiting = null;
        segment = next.bytes().open(false);
        shortfallBeforeMicros = listedMicros - listener.decodedMicros();
        listedMicros += next.segment().lengthMicros();
      }
    }

    /**
     * Once all of this stretch is decoded, its true length is known. If the playlist's lengths were
     * off, the segment that follows begins where this audio ends, and not where they would have it.
     */
    SegmentStream.Fetched corrected(SegmentStream.Fetched next) {
      long decodedMicros = listener.decodedMicros();
      long shortfall = listedMicros - decodedMicros;
      // What falls short all at once is lost audio.
      boolean isLoss =
          shortfall - Math.max(0, shortfallBeforeMicros) >= ROUNDING_MICROS
              || shortfall > DECODER_TOLERANCE_MICROS + ROUNDING_MICROS;
      if (!next.taken().followsOn()
          || next.segment().dateMicros() != null
          || stretch.isDated()
          || Math.abs(shortfall) < DATE_TOLERANCE_MICROS
          || decodedMicros == 0
          || isLoss) {
        return next;
      }
      double factor = decodedMicros / (double) listedMicros;
      long lengthMicros = Math.round(next.segment().lengthMicros() * factor);
      Stretch its = next.taken().stretch();
      long startMicros = stretch.startMicros() + decodedMicros;
      stream.correctLengths(
          factor, startMicros + lengthMicros - its.startMicros() - next.segment().lengthMicros());
      return new SegmentStream.Fetched(
          next.segment().lasting(lengthMicros),
          new SegmentCursor.Taken(its.startingAt(startMicros), true),
          next.bytes());
    }

    private boolean goesOnWith(SegmentStream.Fetched next) {
      Stretch its = next.taken().stretch();
      boolean isDecoded =
          listedMicros < 2 * DECODER_TOLERANCE_MICROS
              || Math.abs(listedMicros - listener.decodedMicros()) <= DECODER_TOLERANCE_MICROS;
      return next.taken().followsOn()
          && Arrays.equals(next.bytes().init(), init)
          && its.isDated() == stretch.isDated()
          && its.isInDoubt() == stretch.isInDoubt()
          && Math.abs(its.startMicros() - stretch.startMicros() - listedMicros)
              <= DATE_TOLERANCE_MICROS
          && listedMicros < LONGEST_MICROS
          && isDecoded;
    }
  }
}
