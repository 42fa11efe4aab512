package io.spotwatch.library;

import io.spotwatch.audio.AudioFile;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.audio.Samples;
import io.spotwatch.input.InputException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A template's audio, less its padding.
 *
 * @param leadInSamples how much silence was removed from the start
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Master(short[] samples, int leadInSamples) {
  public static final Duration SHORTEST = Duration.ofMillis(800);
  public static final Duration LONGEST = Duration.ofMinutes(15);

  /** Enough for fifteen minutes of broadcast video. */
  public static final long MAX_FILE_BYTES = 16L << 30;

  /** Silence at an end is padding if it is longer than this, and otherwise part of the ad. */
  private static final long PADDING_SAMPLES = Samples.of(Duration.ofMillis(1500));

  private static final int BLOCK_SAMPLES = Samples.RATE / 100;

  /** Silence is 45 dB under the loudest hundredth of a second, or no more than dither. */
  private static final double SILENT_SHARE = 3e-5;

  private static final double DITHER_POWER = 4;

  public static Master read(Path file, Ffmpeg ffmpeg) {
    // The extra minute is room for padding.
    short[] samples = AudioFile.readAll(file, ffmpeg, LONGEST, Duration.ofMinutes(1));
    if (samples.length < Samples.of(SHORTEST)) {
      throw tooShort(file, samples.length);
    }
    double[] powers = new double[(samples.length + BLOCK_SAMPLES - 1) / BLOCK_SAMPLES];
    Arrays.setAll(powers, block -> power(samples, block * BLOCK_SAMPLES));
    double silent =
        Math.max(DITHER_POWER, SILENT_SHARE * Arrays.stream(powers).max().orElseThrow());
    int[] sounding =
        IntStream.range(0, powers.length).filter(block -> powers[block] > silent).toArray();
    if (sounding.length == 0) {
      throw new InputException(file + ": the audio is silent; export it again with its sound");
    }
    int from = sounding[0] * BLOCK_SAMPLES;
    int to = Math.min(samples.length, (sounding[sounding.length - 1] + 1) * BLOCK_SAMPLES);
    from = from > PADDING_SAMPLES ? from : 0;
    to = samples.length - to > PADDING_SAMPLES ? to : samples.length;
    if (to - from < Samples.of(SHORTEST)) {
      throw tooShort(file, to - from);
    }
    // Lossy codecs add a few hundredths of a second to a master of exactly the limit.
    if (to - from > Samples.of(LONGEST.plusSeconds(1))) {
      throw AudioFile.tooLong(file, LONGEST);
    }
    return new Master(Arrays.copyOfRange(samples, from, to), from);
  }

  /** The error for audio that is loud and long enough, but has nothing to recognise. */
  public static InputException tooPlain(Path file) {
    return new InputException(
        file
            + ": the audio is a steady tone or a single beep, which cannot be told from others like it; use a clip with speech or music");
  }

  /** The power of one block, less any constant offset. */
  private static double power(short[] samples, int from) {
    int count = Math.min(BLOCK_SAMPLES, samples.length - from);
    long sum = 0;
    long squares = 0;
    for (int i = from; i < from + count; i++) {
      sum += samples[i];
      squares += samples[i] * (long) samples[i];
    }
    return (squares - sum * (double) sum / count) / count;
  }

  private static InputException tooShort(Path file, int samples) {
    return new InputException(
        String.format(
            Locale.ROOT,
            "%s: the sound lasts %.2f s, and a template needs at least 0.8 s; use a longer clip",
            file,
            Samples.toSeconds(samples)));
  }
}
