package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import java.util.stream.Stream;

/**
 * Tells whether a recording's channels carry different stations. The channels of one programme grow
 * louder and softer together, however wide its stereo is, and those of two do not.
 */
public final class ChannelComparison {
  private static final int WINDOWS_PER_SECOND = 20;
  private static final int PROBES_PER_WINDOW = 200;

  /** Two minutes are looked at whole, and after that one piece in this many. */
  private static final int THOROUGH_WINDOWS = 120 * WINDOWS_PER_SECOND;

  private static final int LATER_STRIDE = 16;
  private static final double QUIET_DBFS = -60;

  /** One shared dropout or start must not outweigh the rest. */
  private static final double LARGEST_CHANGE_DB = 10;

  /** Over 20 s, the correlation of unrelated channels is 0 give or take 0.05. */
  private static final int FEWEST_WINDOWS = 20 * WINDOWS_PER_SECOND;

  private static final double RELATED_CORRELATION = 0.15;

  private final PcmFormat format;
  private final double[] levels;
  private final double[] changes;

  /** For each pair, over the windows in which both have sound: count, product, and both squares. */
  private final double[][][] sums;

  private long windows;
  private long pieces;

  public ChannelComparison(PcmFormat format) {
    this.format = format;
    levels = new double[format.channels()];
    changes = new double[format.channels()];
    sums = new double[format.channels()][format.channels()][4];
  }

  public void add(Piece.Pcm pcm) {
    if (levels.length == 1 || (windows > THOROUGH_WINDOWS && pieces++ % LATER_STRIDE != 0)) {
      return;
    }
    int frames = pcm.length() / format.frameBytes();
    // A decoder's single frames are somewhat shorter than a window, and serve as one.
    int window = Math.min(frames, format.sampleRate() / WINDOWS_PER_SECOND);
    for (int from = 0; window > 0 && from + window <= frames; from += window) {
      for (int channel = 0; channel < levels.length; channel++) {
        double level = level(pcm.bytes(), from, window, channel);
        double change = level - levels[channel];
        changes[channel] = Math.max(-LARGEST_CHANGE_DB, Math.min(LARGEST_CHANGE_DB, change));
        levels[channel] = level;
      }
      compare();
      windows++;
    }
  }

  /** Whether some two channels with sound have nothing to do with each other. */
  public boolean findsUnrelated() {
    return Stream.of(sums)
        .flatMap(Stream::of)
        .anyMatch(
            pair ->
                pair[0] >= FEWEST_WINDOWS
                    && pair[1] < RELATED_CORRELATION * Math.sqrt(pair[2] * pair[3]));
  }

  private void compare() {
    for (int one = 0; one < levels.length; one++) {
      for (int other = 0; other < one && levels[one] > QUIET_DBFS; other++) {
        if (levels[other] > QUIET_DBFS) {
          double[] pair = sums[one][other];
          pair[0]++;
          pair[1] += changes[one] * changes[other];
          pair[2] += changes[one] * changes[one];
          pair[3] += changes[other] * changes[other];
        }
      }
    }
  }

  private double level(byte[] pcm, int from, int frames, int channel) {
    int stride = Math.max(1, frames / PROBES_PER_WINDOW);
    double squares = 0;
    for (int frame = from; frame < from + frames; frame += stride) {
      double sample = format.sample(pcm, frame * levels.length + channel) / 32768.0;
      squares += sample * sample;
    }
    return 10 * Math.log10(squares * stride / frames + 1e-12);
  }
}
