package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads samples that need no decoder: those of a PCM WAV file, or headerless ones. */
final class PcmReader implements PieceReader {
  /**
   * A larger "chunk" after the samples is more likely to be samples that happen to spell a name.
   */
  private static final long MAX_TRAILING_CHUNK_BYTES = 32 << 20;

  /** Less than this after the stated end is padding or a tag. */
  private static final int NEGLIGIBLE_TAIL_BYTES = 4096;

  private static final long OPEN = Long.MAX_VALUE;

  private final InputStream in;
  private final PcmFormat format;
  private final FlawLog flaws;
  private final long fileBytes;
  private final byte[] buffer;
  private long statedBytes;
  private long leftBytes;
  private boolean isCutShort;

  /** {@code in} is at the first sample, and supports marks. */
  PcmReader(
      InputStream in, PcmFormat format, OptionalLong dataBytes, long fileBytes, FlawLog flaws) {
    this.in = in;
    this.format = format;
    this.fileBytes = fileBytes;
    this.flaws = flaws;
    buffer = new byte[format.sampleRate() / 2 * format.frameBytes()];
    beginPart(dataBytes);
  }

  /** Skips the chunks that follow a WAV file's samples, and returns whether anything is left. */
  static boolean skipTrailingChunks(InputStream in, long dataBytes) throws IOException {
    byte[] next = SourceBytes.peek(in, NEGLIGIBLE_TAIL_BYTES);
    boolean isPadded = dataBytes % 2 == 1 && next.length > 1 && next[0] == 0;
    if (isPadded && isChunk(Arrays.copyOfRange(next, 1, next.length))) {
      in.skipNBytes(1);
      next = SourceBytes.peek(in, NEGLIGIBLE_TAIL_BYTES);
    }
    try {
      while (isChunk(next) && !WavHeader.beginsAt(next)) {
        in.skipNBytes(8 + WavHeader.sizeOf(next));
        WavHeader.skipPadding(in, WavHeader.sizeOf(next));
        next = SourceBytes.peek(in, NEGLIGIBLE_TAIL_BYTES);
      }
    } catch (EOFException lastChunkIsCut) {
      return false;
    }
    return next.length == NEGLIGIBLE_TAIL_BYTES && !WavHeader.tag(next, 0).startsWith("ID3");
  }

  @Override
  public PcmFormat format() {
    return format;
  }

  @Override
  public long estimatedMicros() {
    return Math.round(1e6 * format.seconds(fileBytes));
  }

  /** Whether the file ended before its header said that it would. */
  boolean isCutShort() {
    return isCutShort;
  }

  @Override
  public @Nullable Piece next(long atMicros) throws IOException {
    int count = 0;
    while (count == 0 && (leftBytes >= format.frameBytes() || goesOn(atMicros))) {
      int wanted = (int) Math.min(buffer.length, leftBytes - leftBytes % format.frameBytes());
      count = in.readNBytes(buffer, 0, wanted);
      leftBytes -= count;
      if (count == 0) {
        noteEnd(atMicros);
        return null;
      }
      count -= count % format.frameBytes();
    }
    return count == 0 ? null : new Piece.Pcm(buffer, count);
  }

  @Override
  public void close() {
    SourceBytes.closeQuietly(in);
  }

  private void beginPart(OptionalLong dataBytes) {
    statedBytes = dataBytes.orElse(OPEN);
    leftBytes = statedBytes;
  }

  /** Looks past the end that the header states, and returns whether there is more audio. */
  private boolean goesOn(long atMicros) throws IOException {
    // A stale length may end inside a frame, whose bytes must then stay together.
    byte[] rest = SourceBytes.peek(in, (int) leftBytes + 12);
    if (isChunk(Arrays.copyOfRange(rest, (int) Math.min(leftBytes, rest.length), rest.length))) {
      in.skipNBytes(leftBytes);
    }
    if (!skipTrailingChunks(in, statedBytes)) {
      return false;
    }
    if (!WavHeader.beginsAt(SourceBytes.peek(in, 12))) {
      flaws.warn(
          "its header says that it ends at "
              + FlawLog.place(atMicros)
              + ", but the audio goes on, and was read to its end");
      beginPart(OptionalLong.empty());
      return true;
    }
    WavHeader joined = WavHeader.read(in, fileBytes);
    if (!format.equals(joined.format())) {
      throw new IOException(
          "a WAV file of another format is joined on at "
              + FlawLog.place(atMicros)
              + ", and was not searched; keep the files apart");
    }
    beginPart(joined.dataBytes());
    return leftBytes >= format.frameBytes();
  }

  private void noteEnd(long atMicros) {
    isCutShort = statedBytes != OPEN && leftBytes > 1;
    if (isCutShort && atMicros > 0) {
      flaws.endsEarly(atMicros, atMicros + Math.round(1e6 * format.seconds(leftBytes)));
    }
  }

  private static boolean isChunk(byte[] head) {
    return WavHeader.beginsAt(head)
        || (head.length >= 8
            && WavHeader.tag(head, 0).matches("[\\w ]{4}")
            && WavHeader.sizeOf(head) <= MAX_TRAILING_CHUNK_BYTES);
  }
}
