package io.spotwatch.audio.decode;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Decoder;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows a decoder's timestamps. Damage can give a few frames any timestamp at all, so a jump
 * counts only as far as the audio after it bears it out.
 */
final class SourceClock {
  /** These carry no timestamps. ffmpeg makes some up, and wrong ones after a change of rate. */
  private static final Set<String> UNTIMED =
      Set.of(
          "mp3", "aac", "loas", "ac3", "eac3", "dts", "wav", "w64", "aiff", "au", "caf", "amr",
          "avi");

  /**
   * Timestamps are rounded and jitter, so one within this of the count of samples agrees with it.
   */
  private static final long TOLERANCE_MICROS = 50_000;

  /** No lost frame is shorter, so a smaller change from one block to the next is drift. */
  private static final long SHORTEST_FRAME_MICROS = 10_000;

  /** Longer than the audio that shares one timestamp in a transport stream, at most 0.7 s. */
  private static final long LOOK_AHEAD_MICROS = 1_500_000;

  /** MPEG timestamps have 33 bits at 90 kHz, and so begin again every 26.5 hours. */
  private static final long WRAP_MICROS = (1L << 33) * 100 / 9;

  private static final int MAX_HELD = 2000;

  private final IOSupplier<Decoder.@Nullable Output> decoder;
  private final int frameBytes;
  private final boolean isTimed;
  private final Consumer<Decoder.Complaint> complaints;
  private final Deque<Decoder.Output> held = new ArrayDeque<>();
  private boolean ended;
  private @Nullable IOException failure;
  private OptionalLong firstMicros = OptionalLong.empty();
  private long anchorMicros;
  private long framesSinceAnchor;
  private long lastOffsetMicros;

  SourceClock(
      IOSupplier<Decoder.@Nullable Output> decoder,
      Decoder.Opened opened,
      Consumer<Decoder.Complaint> complaints) {
    this.decoder = decoder;
    this.complaints = complaints;
    frameBytes = opened.format().frameBytes();
    isTimed = !UNTIMED.contains(opened.contents().container());
  }

  /** Whether lost audio shows in the timestamps. */
  boolean isTimed() {
    return isTimed;
  }

  /** The timestamp of the first audio, once that has been returned. */
  OptionalLong firstMicros() {
    return firstMicros;
  }

  /** Null at the end. */
  @Nullable Piece next() throws IOException {
    Decoder.Output output = take();
    while (output instanceof Decoder.Complaint complaint) {
      complaints.accept(complaint);
      output = take();
    }
    if (!(output instanceof Decoder.Block block)) {
      return null;
    }
    if (firstMicros.isEmpty()) {
      firstMicros = OptionalLong.of(block.micros());
      anchorMicros = block.micros();
    }
    long offset = isTimed ? offsetOf(block, framesSinceAnchor) : 0;
    if (Math.abs(offset) > TOLERANCE_MICROS) {
      held.addFirst(copy(block));
      boolean isDrift = Math.abs(offset - lastOffsetMicros) < SHORTEST_FRAME_MICROS;
      long step = isDrift ? offset : lastingPartOf(offset);
      if (Math.abs(step) > TOLERANCE_MICROS) {
        anchorMicros += step;
        lastOffsetMicros = 0;
        return isDrift ? new Piece.Drift(step) : new Piece.Jump(step);
      }
      block = (Decoder.Block) held.removeFirst();
    } else {
      lastOffsetMicros = offset;
    }
    framesSinceAnchor += block.length() / frameBytes;
    return new Piece.Pcm(block.pcm(), block.length());
  }

  /** How much of the first held block's offset all the audio shortly after it shares. */
  private long lastingPartOf(long offset) {
    long frames = 0;
    long lasting = offset;
    List<Decoder.Output> ahead = new ArrayList<>(held);
    for (int i = 0; Samples.toMicros(frames) < LOOK_AHEAD_MICROS && i < MAX_HELD; i++) {
      if (i == ahead.size() && !readAhead(ahead)) {
        return 0;
      }
      if (ahead.get(i) instanceof Decoder.Block block) {
        long later = offsetOf(block, framesSinceAnchor + frames);
        lasting =
            offset > 0
                ? Math.max(0, Math.min(lasting, later))
                : Math.min(0, Math.max(lasting, later));
        frames += block.length() / frameBytes;
      }
    }
    return lasting;
  }

  private boolean readAhead(List<Decoder.Output> ahead) {
    try {
      Decoder.Output output = ended ? null : decoder.get();
      ended = output == null;
      if (output != null) {
        held.add(output instanceof Decoder.Block block ? copy(block) : output);
        ahead.add(held.getLast());
      }
    } catch (IOException afterWhatIsHeld) {
      failure = afterWhatIsHeld;
      ended = true;
    }
    return !ended;
  }

  private Decoder.@Nullable Output take() throws IOException {
    if (held.isEmpty() && failure != null) {
      throw failure;
    }
    return held.isEmpty() && !ended ? decoder.get() : held.poll();
  }

  private long offsetOf(Decoder.Block block, long frames) {
    long offset = block.micros() - anchorMicros - Samples.toMicros(frames);
    return Math.floorMod(offset + WRAP_MICROS / 2, WRAP_MICROS) - WRAP_MICROS / 2;
  }

  private static Decoder.Block copy(Decoder.Block block) {
    return new Decoder.Block(
        block.micros(), Arrays.copyOf(block.pcm(), block.length()), block.length());
  }
}
