package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.spotwatch.base.io.BlockStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Passes on only the whole frames of an MP3, AAC or AC-3 file, and tells of what lay between them.
 * Such a file has no timestamps, and a decoder skips damage in it without saying how much.
 */
final class FrameSieve extends BlockStream {
  /** After damage, this many frames in a row show that it is over. One header may be chance. */
  private static final int FRAMES_TO_RESUME = 4;

  /** No container that interleaves holds this much of one track with nothing in between. */
  private static final int BYTES_TO_RECOGNISE = 8192;

  /** Among a video's bytes, two headers of long frames meet by chance. */
  private static final int FRAMES_TO_RECOGNISE = 6;

  private static final int FIRST_FRAME_WITHIN_BYTES = 256 * 1024;
  private static final int ID3V1_BYTES = 128;
  private static final int INFO_WITHIN_BYTES = 42;
  private static final Pattern INFO_FRAME = Pattern.compile("(?s).{6}\\x00+(Xing|Info|VBRI)");

  /** Containers that may hold such frames back to back, but have their own tracks and times. */
  private static final Pattern CONTAINER =
      Pattern.compile(
          "(?s)....(ftyp|moov|mdat|wide|free|skip)|RIFF|FORM|caff|OggS|FLV|fLaC|\\x1AE\\xDF\\xA3"
              + "|\\x06\\x0E\\x2B4|0&\\xB2u|\\x00\\x00\\x01\\xBA");

  /** Hears of bytes that were no frames. */
  @FunctionalInterface
  interface Listener {
    /** {@code afterMicros} is the length of all the frames before them. A join takes no time. */
    void skipped(long afterMicros, long estimatedMicros);
  }

  /** What a file's first frames say of it. */
  record Kind(String container, double microsPerByte) {}

  private final InputStream in;
  private final Listener listener;
  private final byte[] window = new byte[8 * FrameHeader.MAX_FRAME_BYTES];
  private final @Nullable String container;
  private int from;
  private int to;
  private boolean exhausted;
  private int leftInFrame;
  private long passedBytes;
  private double passedMicros;

  /** A null {@code container} admits frames of any kind. */
  FrameSieve(InputStream in, @Nullable String container, Listener listener) {
    this.in = in;
    this.container = container;
    this.listener = listener;
  }

  /** Empty unless the stream, which this consumes, is a bare sequence of frames. */
  static Optional<Kind> recognise(InputStream in) throws IOException {
    FrameSieve sieve = new FrameSieve(in, null, (after, estimated) -> {});
    while (sieve.skipTag()) {
      // A container may follow a tag, too.
    }
    if (CONTAINER.matcher(sieve.text(12)).lookingAt()) {
      return Optional.empty();
    }
    for (int skipped = 0; skipped < FIRST_FRAME_WITHIN_BYTES && sieve.has(1); skipped++) {
      FrameHeader first = sieve.headerAt(0);
      int bytes = 0;
      int frames = 0;
      double micros = 0;
      for (FrameHeader next = first;
          first != null
              && next != null
              && isLike(next, first)
              && (bytes < BYTES_TO_RECOGNISE || frames < FRAMES_TO_RECOGNISE);
          next = sieve.headerAt(bytes)) {
        frames++;
        bytes += next.bytes();
        micros += next.micros();
      }
      boolean isWholeFile = skipped == 0 && !sieve.has(bytes + ID3V1_BYTES + 1);
      if (first != null
          && ((bytes >= BYTES_TO_RECOGNISE && frames >= FRAMES_TO_RECOGNISE) || isWholeFile)) {
        return Optional.of(new Kind(first.container(), micros / bytes));
      }
      sieve.from++;
    }
    return Optional.empty();
  }

  /** Whether these bytes are nothing but frames, though those at their ends may be cut short. */
  static boolean areWhole(byte[] head) throws IOException {
    Kind kind = recognise(new ByteArrayInputStream(head)).orElse(null);
    if (kind == null) {
      return false;
    }
    AtomicBoolean isWhole = new AtomicBoolean(true);
    new FrameSieve(
            new ByteArrayInputStream(head), kind.container, (after, micros) -> isWhole.set(false))
        .transferTo(OutputStream.nullOutputStream());
    return isWhole.get();
  }

  @Override
  public int read(byte[] into, int at, int length) throws IOException {
    if (leftInFrame == 0 && !findFrame()) {
      return -1;
    }
    int count = Math.min(length, leftInFrame);
    System.arraycopy(window, from, into, at, count);
    from += count;
    leftInFrame -= count;
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private boolean findFrame() throws IOException {
    long skipped = 0;
    boolean followsTag = false;
    while (has(1)) {
      FrameHeader header = headerAt(0);
      boolean isInStep = skipped == 0 && passedBytes > 0;
      if (header != null && has(header.bytes()) && (isInStep || resumesWith(header))) {
        noteSkipped(skipped, header.micros() / header.bytes(), passedBytes == 0);
        if (passedBytes > 0 && beginsFile(header)) {
          listener.skipped(Math.round(passedMicros), 0);
        }
        leftInFrame = header.bytes();
        passedBytes += header.bytes();
        passedMicros += header.micros();
        return true;
      }
      if (skipTag()) {
        followsTag = true;
      } else {
        // Taggers pad with zeros beyond the size that they state.
        followsTag &= window[from++] == 0;
        skipped += followsTag ? 0 : 1;
      }
    }
    noteSkipped(skipped, 0, true);
    return false;
  }

  /**
   * An MP3 encoder begins with a frame that describes the file, after a side information of zeros.
   */
  private boolean beginsFile(FrameHeader header) throws IOException {
    return header.bytes() > INFO_WITHIN_BYTES
        && window[from + 8] == 0
        && window[from + 9] == 0
        && INFO_FRAME.matcher(text(INFO_WITHIN_BYTES)).lookingAt();
  }

  private void noteSkipped(long bytes, double nextMicrosPerByte, boolean isAtAnEnd) {
    double microsPerByte = passedBytes == 0 ? nextMicrosPerByte : passedMicros / passedBytes;
    // A dump begins and ends in mid-frame, and may keep its server's headers.
    if (bytes > (isAtAnEnd ? 2048 : 0)) {
      listener.skipped(Math.round(passedMicros), Math.round(bytes * microsPerByte));
    }
  }

  private boolean resumesWith(FrameHeader first) throws IOException {
    int at = first.bytes();
    for (int frames = 1; frames < FRAMES_TO_RESUME && has(at + ID3V1_BYTES + 1); frames++) {
      FrameHeader next = headerAt(at);
      if (next == null || !isLike(next, first)) {
        return false;
      }
      at += next.bytes();
    }
    return true;
  }

  /** Tags lie between the frames where files were joined, and a picture in one may be large. */
  private boolean skipTag() throws IOException {
    if (!has(32) || "ITA".indexOf(window[from]) < 0) {
      return false;
    }
    String head = text(32);
    long bytes = 0;
    if (head.matches("(?s)ID3[\\x02-\\x04]\\x00.[\\x00-\\x7F]{4}.*")) {
      for (int i = 6; i < 10; i++) {
        bytes = bytes << 7 | head.charAt(i);
      }
      bytes += 10;
    } else if (head.startsWith("APETAGEX")) {
      ByteBuffer ape = ByteBuffer.wrap(head.getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN);
      boolean isHeader = (ape.getInt(20) & 1 << 29) != 0;
      bytes = 32 + (isHeader ? Integer.toUnsignedLong(ape.getInt(12)) : 0);
    } else if (head.startsWith("TAG")) {
      bytes = ID3V1_BYTES;
    }
    for (long left = bytes; left > 0 && has(1); ) {
      int taken = (int) Math.min(left, to - from);
      from += taken;
      left -= taken;
    }
    return bytes > 0;
  }

  private @Nullable FrameHeader headerAt(int offset) throws IOException {
    FrameHeader header =
        has(offset + FrameHeader.BYTES) ? FrameHeader.at(window, from + offset) : null;
    return header != null && (container == null || container.equals(header.container()))
        ? header
        : null;
  }

  private static boolean isLike(FrameHeader one, FrameHeader other) {
    return one.container().equals(other.container()) && one.sampleRate() == other.sampleRate();
  }

  private String text(int count) throws IOException {
    boolean unused = has(count);
    return new String(window, from, Math.min(count, to - from), ISO_8859_1);
  }

  /** Reads until the window holds this many bytes, and returns whether the stream had them. */
  private boolean has(int count) throws IOException {
    if (from + count > window.length) {
      System.arraycopy(window, from, window, 0, to - from);
      to -= from;
      from = 0;
    }
    while (to - from < count && !exhausted) {
      int read = in.read(window, to, window.length - to);
      exhausted = read < 0;
      to += Math.max(0, read);
    }
    return to - from >= count;
  }
}
