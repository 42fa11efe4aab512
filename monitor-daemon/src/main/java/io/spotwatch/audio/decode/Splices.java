package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.Decoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes on a recording's pieces, less the jumps around audio that a server stitched in. Such an ad
 * has a clock of its own, after which the programme's comes back, so nothing is missing.
 */
final class Splices {
  private static final long LONGEST_BREAK_MICROS = 6 * 60_000_000L;

  /** Six minutes in stereo. */
  private static final long MAX_HELD_BYTES = 24 << 20;

  /** An ad is seldom exactly as long as what it replaces. */
  private static final long TOLERANCE_MICROS = 1_000_000;

  private final Consumer<Decoder.Complaint> complaints;

  /** Pieces and complaints that were read ahead, in their order. */
  private final List<Object> held = new ArrayList<>();

  private boolean ended;
  private @Nullable IOException failure;

  Splices(Consumer<Decoder.Complaint> complaints) {
    this.complaints = complaints;
  }

  /** Takes a complaint of the decoder's, to be passed on in its turn. */
  void hold(Decoder.Complaint complaint) {
    held.add(complaint);
  }

  /** Null at the end. */
  @Nullable Piece next(Decoding decoding, PcmFormat format) throws IOException {
    if (held.isEmpty()) {
      boolean unused = readAhead(decoding, false);
    }
    while (!held.isEmpty() && held.get(0) instanceof Decoder.Complaint complaint) {
      complaints.accept(complaint);
      held.remove(0);
    }
    if (held.isEmpty() && failure != null) {
      throw failure;
    }
    Piece piece = held.isEmpty() ? null : (Piece) held.remove(0);
    return piece instanceof Piece.Jump jump
            && !jump.isListed()
            && Math.abs(jump.micros()) > TOLERANCE_MICROS
            && dropsSplice(jump.micros(), decoding, format)
        ? next(decoding, format)
        : piece;
  }

  /** If later jumps undo this one, it leaves of them only what they do not undo. */
  private boolean dropsSplice(long jumpMicros, Decoding decoding, PcmFormat format) {
    long offsetMicros = jumpMicros;
    long bytes = 0;
    long passedMicros = 0;
    for (int at = 0;
        bytes < MAX_HELD_BYTES
            && passedMicros < LONGEST_BREAK_MICROS
            && (at < held.size() || readAhead(decoding, true));
        at++) {
      if (held.get(at) instanceof Piece.Pcm pcm) {
        bytes += pcm.length();
        passedMicros += Math.round(1e6 * format.seconds(pcm.length()));
      } else if (held.get(at) instanceof Piece.Jump later) {
        if (later.isListed()) {
          return false;
        }
        offsetMicros += later.micros();
        // The programme's clock ran on behind the break, or stood still for it.
        if (offsetMicros > -passedMicros - TOLERANCE_MICROS
            && offsetMicros < Math.abs(jumpMicros) / 2
            && Math.abs(later.micros()) > TOLERANCE_MICROS) {
          List<Object> splice = held.subList(0, at + 1);
          splice.removeIf(Piece.Jump.class::isInstance);
          if (offsetMicros > TOLERANCE_MICROS) {
            splice.add(new Piece.Jump(offsetMicros));
          }
          return true;
        }
      }
    }
    return false;
  }

  /** Returns whether it added anything. A decoder reuses its array, so audio to keep is copied. */
  private boolean readAhead(Decoding decoding, boolean keeps) {
    int before = held.size();
    try {
      Piece piece = ended ? null : decoding.next();
      ended = piece == null;
      if (piece instanceof Piece.Pcm pcm && keeps) {
        held.add(new Piece.Pcm(Arrays.copyOf(pcm.bytes(), pcm.length()), pcm.length()));
      } else if (piece != null) {
        held.add(piece);
      }
    } catch (IOException afterWhatIsHeld) {
      failure = afterWhatIsHeld;
      ended = true;
    }
    return held.size() > before;
  }
}
