package io.spotwatch.audio.decode;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.SampleSink;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An audio or video file, or a pipe, opened as PCM that keeps the recording's own time. Wherever
 * audio is missing or its time is in doubt, a warning names the file and the place.
 */
public final class AudioFile implements AutoCloseable {
  public static final Path STANDARD_INPUT = Path.of("-");

  private static final Logger LOG = LoggerFactory.getLogger(AudioFile.class);
  private static final Set<String> RAW_EXTENSIONS = Set.of("pcm", "raw", "s16", "s16le", "sw");
  private static final String SCRAMBLED =
      "its sound is scrambled; record it through a CAM or a descrambler, or choose a free programme";
  static final String RAW_REMEDY = "give their sample rate to `scan --raw`, or save it as WAV";

  private final SourceBytes bytes;
  private final FlawLog flaws;
  private final PieceReader reader;
  private @Nullable PacketSink ofSamples;
  private long frames;
  private long skippedMicros;
  private boolean ended;

  private AudioFile(SourceBytes bytes, FlawLog flaws, PieceReader reader) {
    this.bytes = bytes;
    this.flaws = flaws;
    this.reader = reader;
  }

  /** Opens a file that holds its own audio, by its content, whatever its extension says. */
  public static AudioFile open(
      Path path, FileOptions options, Ffmpeg ffmpeg, Consumer<String> warnings) {
    return open(path, options, ffmpeg, warnings, false);
  }

  private static AudioFile open(
      Path path,
      FileOptions options,
      Ffmpeg ffmpeg,
      Consumer<String> warnings,
      boolean mayNameOthers) {
    FlawLog flaws = new FlawLog(nameOf(path), warnings);
    SourceBytes bytes = null;
    try {
      bytes = SourceBytes.of(path);
      return new AudioFile(
          bytes, flaws, new Readers(bytes, options, flaws).open(ffmpeg, mayNameOthers));
    } catch (IOException failure) {
      boolean isScrambled =
          failure instanceof Decoder.Failure && bytes != null && isScrambled(bytes);
      Optional.ofNullable(bytes).ifPresent(SourceBytes::close);
      throw new InputException(
          nameOf(path) + ": " + (isScrambled ? SCRAMBLED : explain(failure)), failure);
    }
  }

  /** Like {@link #open}, but it also takes a playlist that was saved with its segments. */
  public static AudioFile openRecording(
      Path path, FileOptions options, Ffmpeg ffmpeg, Consumer<String> warnings) {
    return open(path, options, ffmpeg, warnings, true);
  }

  /**
   * Reads a whole file into the internal format, refusing one over {@code limit} plus {@code
   * grace}. Its flaws are logged.
   */
  public static short[] readAll(Path path, Ffmpeg ffmpeg, Duration limit, Duration grace) {
    return readWhole(path, ffmpeg, limit, grace).samples();
  }

  /** All of a file's sound, and whether it has pictures too. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  public record Whole(short[] samples, boolean hasPictures) {}

  /** As {@link #readAll}. */
  public static Whole readWhole(Path path, Ffmpeg ffmpeg, Duration limit, Duration grace) {
    long maxSamples = Samples.of(limit.plus(grace));
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new InputException(path + ": this is not a file; name an audio or video file");
    }
    List<String> warnings = new ArrayList<>();
    try (AudioFile file = open(path, FileOptions.DEFAULT, ffmpeg, warnings::add)) {
      ByteArrayOutputStream collected = new ByteArrayOutputStream();
      file.convert(
          (samples, count) -> {
            // The buffer doubles as it grows, and is copied twice at the end.
            Allowance.reserve(4L * Short.BYTES * count);
            collected.writeBytes(Samples.toBytes(samples, 0, count));
            if (collected.size() / 2 > maxSamples) {
              throw tooLong(path, limit);
            }
          });
      if (file.reader instanceof PcmReader pcm && pcm.isCutShort()) {
        throw new InputException(
            path
                + ": the file is shorter than its header says; wait for the copy to finish, or copy it again");
      }
      warnings.forEach(LOG::warn);
      short[] samples = new short[collected.size() / 2];
      ByteBuffer.wrap(collected.toByteArray())
          .order(ByteOrder.LITTLE_ENDIAN)
          .asShortBuffer()
          .get(samples);
      return new Whole(
          samples,
          file.reader instanceof DecodedReader decoded
              && decoded.opened().contents().hasPictures());
    }
  }

  /** A file's length as far as its start suggests it; 0 if it does not, or cannot be read. */
  public static double estimateSeconds(Path path, FileOptions options, Ffmpeg ffmpeg) {
    if (!Files.isRegularFile(path)) {
      return 0;
    }
    try (AudioFile file = openRecording(path, options, ffmpeg, warning -> {})) {
      return file.reader.estimatedMicros() / 1e6;
    } catch (InputException reportedWhenRead) {
      return 0;
    }
  }

  /**
   * Opens one programme that is being split off a multiplex.
   *
   * @param name for messages
   * @param lateMicros how far into the multiplex its bytes begin
   */
  public static AudioFile ofProgramme(
      String name, InputStream in, long lateMicros, Ffmpeg ffmpeg, Consumer<String> warnings) {
    SourceBytes bytes = SourceBytes.ofPipe(name, in);
    FlawLog flaws = new FlawLog(name, warnings);
    Decoding.Parts parts =
        Decoding.Parts.of(
            List.of(new Decoding.Part((DecodeRequest.Bytes) bytes::fromStart, lateMicros)));
    try {
      return new AudioFile(
          bytes,
          flaws,
          new DecodedReader(
              name,
              new DecodedReader.Input(
                  parts, Map.of("f", "mpegts"), TrackChoice.MAIN, null, false, 0),
              new ConcurrentSkipListMap<>(),
              ffmpeg,
              flaws));
    } catch (IOException failure) {
      throw new InputException(name + ": " + explain(failure), failure);
    }
  }

  public static InputException tooLong(Path path, Duration limit) {
    return new InputException(
        path
            + ": the audio is longer than the limit of "
            + limit.toMinutes()
            + " minutes; cut it down");
  }

  /** Whether its extension is one that headerless samples are saved with. */
  public static boolean hasRawName(Path path) {
    return RAW_EXTENSIONS.contains(Folders.extension(path));
  }

  /** What messages call it. */
  public static String nameOf(Path path) {
    return path.equals(STANDARD_INPUT) ? "standard input" : path.toString();
  }

  /** It stays the same, whatever the recording changes to. */
  public PcmFormat format() {
    return reader.format();
  }

  /** The track that is read. */
  public AudioTrack track() {
    return reader instanceof DecodedReader decoded
        ? decoded.opened().track()
        : new AudioTrack(0, List.of(), "pcm", format().channels(), "", "", true, false);
  }

  /** All its audio tracks. */
  public List<AudioTrack> tracks() {
    return reader instanceof DecodedReader decoded
        ? decoded.opened().contents().tracks()
        : List.of(track());
  }

  /** Has a sink given what it wants beside the pieces. Call it before the first. */
  public void keepIn(PacketSink sink) {
    try {
      if (reader instanceof DecodedReader decoded) {
        decoded.keepIn(sink);
      } else {
        ofSamples = sink;
      }
    } catch (IOException failure) {
      throw new InputException(bytes.name() + ": " + explain(failure), failure);
    }
  }

  /** How far into the recording the next piece lies. */
  public long positionMicros() {
    return frames * 1_000_000 / format().sampleRate() + skippedMicros;
  }

  /** From 0 to 1, for showing progress. */
  public double fractionRead() {
    long length = reader.estimatedMicros();
    return length > 0 ? Math.min(1, positionMicros() / (double) length) : 0;
  }

  /** Null at the end. A jump always goes forward, and stands for audio that was not heard. */
  public @Nullable Piece next() {
    try {
      Piece piece = ended ? null : reader.next(positionMicros());
      if (piece instanceof Piece.Pcm pcm) {
        frames += pcm.length() / format().frameBytes();
        if (ofSamples != null) {
          ofSamples.samples(format(), pcm.bytes(), pcm.length());
        }
      } else if (piece instanceof Piece.Jump jump) {
        skippedMicros += jump.micros();
      } else if (piece instanceof Piece.Drift drift) {
        skippedMicros += drift.micros();
      } else if (frames == 0) {
        throw new IOException(
            bytes.isPipe() && reader instanceof DecodedReader
                ? "no audio could be decoded; an MP4 or MOV file cannot come through a pipe, so name the file"
                : "the file holds no audio, only a header; export it again");
      } else if (!ended) {
        ended = true;
        flaws.ended(positionMicros());
      }
      return piece;
    } catch (IOException failure) {
      if (frames == 0 && isScrambled(bytes)) {
        throw new InputException(bytes.name() + ": " + SCRAMBLED, failure);
      }
      flaws.ended(positionMicros());
      String place =
          frames == 0 ? "" : "nothing after " + FlawLog.place(positionMicros()) + " was read: ";
      throw new InputException(bytes.name() + ": " + place + explain(failure), failure);
    }
  }

  /** Passes the rest to {@code sink} in the internal format, with silence for what is missing. */
  public void convert(SampleSink sink) {
    PcmConverter converter = new PcmConverter(format(), InputSelector.MIX, sink);
    for (Piece piece = next(); piece != null; piece = next()) {
      if (piece instanceof Piece.Pcm pcm) {
        converter.write(pcm.bytes(), 0, pcm.length());
      } else if (piece instanceof Piece.Jump jump) {
        // Only decoded audio has jumps, and its silence is zeros.
        byte[] silence = new byte[Samples.RATE * format().frameBytes()];
        long left = Samples.ofMicros(jump.micros()) * format().frameBytes();
        for (; left > 0; left -= silence.length) {
          converter.write(silence, 0, (int) Math.min(left, silence.length));
        }
      }
    }
    converter.finish();
  }

  /** Any thread may call it. */
  @Override
  public void close() {
    reader.close();
    bytes.close();
  }

  private static boolean isScrambled(SourceBytes bytes) {
    try {
      return Scrambling.isIn(bytes.head(Scrambling.HEAD_BYTES));
    } catch (IOException cannotTell) {
      return false;
    }
  }

  private static String explain(IOException failure) {
    String words = InputException.explain(failure);
    if (!(failure instanceof Decoder.Failure)) {
      return words;
    }
    if (words.endsWith("partial file")) {
      return "this MP4 is cut short, or came through a pipe, which its index at the end does not allow; name the whole file";
    }
    if (words.contains("not on whitelist")) {
      return "this is a playlist or an unsupported container, not audio; export it as WAV, MP3 or MP4";
    }
    return "the file is damaged or is not audio (ffmpeg: "
        + words.replaceFirst("^(file:/.*|pipe:0): ", "")
        + "); export it again. If it holds raw samples with no header, "
        + RAW_REMEDY;
  }
}
