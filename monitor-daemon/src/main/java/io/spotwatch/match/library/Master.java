package io.spotwatch.match.library;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.library.Excerpt.Finding;
import io.spotwatch.match.library.LeaderFinder.Leader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** A template's audio, less what its file has before and after the ad. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Master(short[] samples, Excerpt excerpt, boolean hasPictures) {
  public static final Duration SHORTEST = Duration.ofMillis(800);
  public static final Duration LONGEST = Duration.ofMinutes(15);

  /** Enough for fifteen minutes of broadcast video. */
  public static final long MAX_FILE_BYTES = 16L << 30;

  /** Decoders differ on a lossy file's length, so a trim may end this far past it. */
  private static final double LENGTH_SLACK_SECONDS = 0.1;

  public static Master read(Path file, Ffmpeg ffmpeg) {
    return read(file, ffmpeg, Trim.DETECTED);
  }

  public static Master read(Path file, Ffmpeg ffmpeg, Trim trim) {
    AudioFile.Whole whole = whole(file, ffmpeg);
    return of(file, whole.samples(), whole.hasPictures(), trim);
  }

  /** All of a file's audio. */
  public static short[] readWhole(Path file, Ffmpeg ffmpeg) {
    return whole(file, ffmpeg).samples();
  }

  private static AudioFile.Whole whole(Path file, Ffmpeg ffmpeg) {
    // The extra minute is room for a leader.
    return AudioFile.readWhole(file, ffmpeg, LONGEST, Duration.ofMinutes(1));
  }

  /** {@code file} is for messages. */
  static Master of(Path file, short[] whole, boolean hasPictures, Trim trim) {
    int from =
        trim.startSeconds() == null ? 0 : position(file, whole, "trimStart", trim.startSeconds());
    int to =
        trim.endSeconds() == null
            ? whole.length
            : position(file, whole, "trimEnd", trim.endSeconds());
    requireLength(file, to - from, trim);
    SoundMap backwards = new SoundMap(whole, from, to, true);
    if (backwards.endOfSound() == 0) {
      throw new InputException(
          file
              + (trim.equals(Trim.DETECTED)
                  ? (hasPictures
                      ? ": this spot is mute, and ads are found by their sound; if it has any, export it again with that"
                      : ": the audio is silent; export it again with its sound")
                  : ": the audio within its trim is silent; correct trimStart and trimEnd"));
    }
    Leader tail =
        trim.endSeconds() == null
            ? LeaderFinder.find(backwards, false, hasPictures)
            : given(to, to, whole.length);
    Leader head =
        trim.startSeconds() == null
            ? LeaderFinder.find(
                new SoundMap(whole, from, tail.edgeSample(), false), true, hasPictures)
            : given(from, 0, from);
    List<Finding> findings = new ArrayList<>(head.findings());
    findings.addAll(tail.findings());
    findings.sort(Comparator.comparingInt(Finding::fromSample));
    Excerpt excerpt =
        new Excerpt(whole.length, head.edgeSample(), tail.edgeSample(), List.copyOf(findings));
    requireLength(file, excerpt.samples(), trim);
    // Lossy codecs add a few hundredths of a second to a master of exactly the limit.
    if (excerpt.samples() > Samples.of(LONGEST.plusSeconds(1))) {
      throw AudioFile.tooLong(file, LONGEST);
    }
    return new Master(
        Arrays.copyOfRange(whole, excerpt.fromSample(), excerpt.toSample()), excerpt, hasPictures);
  }

  /** The error for audio that is loud and long enough, but has nothing to recognise. */
  public static InputException tooPlain(Path file) {
    return new InputException(
        file
            + ": the audio is a steady tone or a single beep, which cannot be told from others like it; use a clip with speech or music");
  }

  private static Leader given(int edge, int cutFrom, int cutTo) {
    return new Leader(
        edge,
        cutTo > cutFrom ? List.of(new Finding(Excerpt.Kind.GIVEN, cutFrom, cutTo)) : List.of());
  }

  private static int position(Path file, short[] whole, String name, double seconds) {
    double length = Samples.toSeconds(whole.length);
    if (seconds > length + LENGTH_SLACK_SECONDS) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%s: %s is %.2f s, but the file lasts %.2f s; give a position in it, in seconds",
              file,
              name,
              seconds,
              length));
    }
    return (int) Math.min(whole.length, Math.round(seconds * Samples.RATE));
  }

  private static void requireLength(Path file, int samples, Trim trim) {
    if (samples < Samples.of(SHORTEST)) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%s: the sound lasts %.2f s, and a template needs at least 0.8 s; %s",
              file,
              Samples.toSeconds(Math.max(0, samples)),
              trim.equals(Trim.DETECTED)
                  ? "use a longer clip"
                  : "trimStart and trimEnd are both positions from the file's beginning"));
    }
  }
}
