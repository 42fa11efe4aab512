package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Contents;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import org.jspecify.annotations.Nullable;

/** Reads a recording through ffmpeg, and decides what its timestamps and complaints mean. */
final class DecodedReader implements PieceReader {
  /** These state no length, and ffmpeg's guess spans all their tracks' clocks. */
  private static final Set<String> MULTIPLEXES = Set.of("mpegts", "mpeg");

  /** A longer jump is more likely to be another recording's clock than a loss of signal. */
  private static final long LONGEST_LOSS_MICROS = 3600_000_000L;

  /** Pictures and sound seldom begin or end quite together. */
  private static final long NEGLIGIBLE_START_MICROS = 50_000;

  private static final long NEGLIGIBLE_END_MICROS = 1_000_000;

  /**
   * A recording as a decoder is to be given it.
   *
   * @param file the file, if ffmpeg reads it by itself
   * @param estimatedMicros its length, where ffmpeg may not know it; else 0
   */
  record Input(
      Decoding.Parts parts,
      Map<String, String> options,
      TrackChoice choice,
      @Nullable Path file,
      boolean hasOnePart,
      long estimatedMicros) {}

  private final Input input;
  private final FlawLog flaws;
  private final Splices splices = new Splices(this::note);
  private final Decoding decoding;
  private final Decoder.Opened opened;

  /** The lengths of what the sieve left out, by the length of the audio before it. A join has 0. */
  private final ConcurrentNavigableMap<Long, Long> holes;

  private long lastHoleMicros = -1;
  private long decodedFrames;
  private long atMicros;
  private Piece.@Nullable Pcm waiting;

  /** {@code holes} is filled as the input is read. */
  DecodedReader(
      String name,
      Input input,
      ConcurrentNavigableMap<Long, Long> holes,
      Ffmpeg ffmpeg,
      FlawLog flaws)
      throws IOException {
    this.input = input;
    this.holes = holes;
    this.flaws = flaws;
    Map<String, String> options = new HashMap<>(input.options);
    options.put("format_whitelist", Footage.MEDIA_FORMATS);
    options.put("protocol_whitelist", input.file == null ? "pipe" : "file");
    decoding =
        new Decoding(
            ffmpeg,
            new Decoding.Settings(name, options, input.choice, false),
            input.parts,
            splices::hold);
    try {
      opened = decoding.open();
    } catch (IOException failure) {
      decoding.close();
      throw failure;
    }
  }

  void keepIn(PacketSink sink) throws IOException {
    decoding.keepIn(sink);
  }

  Decoder.Opened opened() {
    return opened;
  }

  @Override
  public PcmFormat format() {
    return opened.format();
  }

  @Override
  public long estimatedMicros() {
    return input.estimatedMicros == 0 || statedMicros() > 0
        ? opened.contents().estimatedMicros()
        : input.estimatedMicros;
  }

  @Override
  public @Nullable Piece next(long readMicros) throws IOException {
    atMicros = readMicros;
    flaws.reached(atMicros);
    if (waiting == null) {
      Piece piece = splices.next(decoding, format());
      while (piece instanceof Piece.Jump jump
          && !jump.isListed()
          && (jump.micros() < 0 || jump.micros() > LONGEST_LOSS_MICROS)) {
        flaws.discontinuity(atMicros, jump.micros());
        piece = splices.next(decoding, format());
      }
      if (piece instanceof Piece.Jump jump) {
        flaws.missing(atMicros, jump.micros());
      }
      if (!(piece instanceof Piece.Pcm pcm)) {
        return piece == null ? finish() : piece;
      }
      waiting = pcm;
      long late = decodedFrames == 0 && input.hasOnePart ? soundBeginsAfterMicros() : 0;
      if (late > 0) {
        return new Piece.Jump(late);
      }
    }
    return upToNextHole(waiting);
  }

  @Override
  public void close() {
    decoding.close();
  }

  private long statedMicros() {
    return input.hasOnePart ? opened.contents().statedMicros() : 0;
  }

  private long soundBeginsAfterMicros() {
    Contents contents = opened.contents();
    long late = decoding.firstMicros().orElseThrow() - contents.startMicros();
    // The programmes of a multiplex have unrelated clocks.
    boolean hasOneClock =
        contents.tracks().stream().flatMap(track -> track.programs().stream()).distinct().count()
            <= 1;
    return decoding.isTimed()
            && hasOneClock
            && late > NEGLIGIBLE_START_MICROS
            && late < LONGEST_LOSS_MICROS
        ? late
        : 0;
  }

  /** The audio as far as the next hole, or the hole if it is due. */
  private Piece upToNextHole(Piece.Pcm pcm) {
    int frameBytes = format().frameBytes();
    holes.headMap(lastHoleMicros, true).clear();
    Map.Entry<Long, Long> hole = holes.firstEntry();
    long framesBefore =
        hole == null ? Integer.MAX_VALUE : Samples.ofMicros(hole.getKey()) - decodedFrames;
    if (hole != null && framesBefore <= 0) {
      lastHoleMicros = hole.getKey();
      if (hole.getValue() == 0) {
        flaws.joined(atMicros);
        return upToNextHole(pcm);
      }
      flaws.unreadable(atMicros, hole.getValue());
      return new Piece.Jump(hole.getValue());
    }
    int length = (int) Math.min(pcm.length(), framesBefore * frameBytes);
    waiting =
        length == pcm.length()
            ? null
            : new Piece.Pcm(
                Arrays.copyOfRange(pcm.bytes(), length, pcm.length()), pcm.length() - length);
    decodedFrames += length / frameBytes;
    return length == pcm.length() ? pcm : new Piece.Pcm(pcm.bytes(), length);
  }

  private @Nullable Piece finish() throws IOException {
    if (decodedFrames == 0) {
      return null;
    }
    holes
        .tailMap(lastHoleMicros, false)
        .values()
        .forEach(length -> flaws.unreadable(atMicros, length));
    holes.clear();
    long stated = statedMicros();
    // A segment of a longer recording may state where it ends, and not how long it is.
    boolean endsAsStated =
        Math.abs(stated - opened.contents().startMicros() - atMicros) <= NEGLIGIBLE_END_MICROS;
    if (stated - atMicros > NEGLIGIBLE_END_MICROS
        && !endsAsStated
        && !MULTIPLEXES.contains(opened.contents().container())) {
      flaws.endsEarly(atMicros, stated);
    }
    if (input.file != null) {
      if (opened.contents().container().equals("mpegts") && Scrambling.isInPartOf(input.file)) {
        flaws.warn(
            "a part of its sound is scrambled, and was not searched; if it begins with that part, "
                + FlawLog.DOUBT);
      }
      ChunkChain.check(input.file, opened.contents().container(), flaws);
    }
    return null;
  }

  private void note(Decoder.Complaint complaint) {
    if (complaint.text().startsWith("New audio stream")) {
      flaws.warn(
          "another track begins at "
              + FlawLog.place(atMicros)
              + ", and was not searched; cut the file there, and scan the parts");
    } else if (complaint.isError()
        || complaint.text().toLowerCase(Locale.ROOT).contains("corrupt")) {
      flaws.complaint(atMicros, complaint.text(), decoding.isTimed());
    }
  }
}
