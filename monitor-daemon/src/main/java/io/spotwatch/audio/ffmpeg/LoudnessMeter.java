package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.InputSelector;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Measures the first so much of some footage's sound by ITU-R BS.1770, with ffmpeg's filter.
 *
 * @param input the channels that are the station's
 */
public record LoudnessMeter(InputSelector input, long lengthMicros) {
  /** A hard cut would ring, and so raise the true peak. */
  private static final double FADE_SECONDS = 0.01;

  /** Either is negative infinity, or near it, for silence. */
  public record Reading(double integratedLufs, double truePeakDbtp) {}

  /** The filters, for sound that is timed by the footage and has so many channels. */
  public String filters(int channels) {
    int first = Math.min(input.first(), channels - 1);
    int count = Math.min(input.count(), channels - first);
    String pan =
        count == channels
            ? ""
            : IntStream.range(0, count)
                .mapToObj(to -> "|c" + to + "=c" + (first + to))
                .collect(Collectors.joining("", count == 1 ? "pan=mono" : "pan=stereo", ","));
    double seconds = lengthMicros / 1e6;
    return pan
        + String.format(
            Locale.ROOT,
            "atrim=start=0:end=%.6f,afade=in:st=0:d=%.6f,afade=out:st=%.6f:d=%2$.6f,ebur128@meter=peak=true:framelog=quiet",
            seconds,
            FADE_SECONDS,
            seconds - FADE_SECONDS);
  }
}
