package io.spotwatch.audio;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Interleaved PCM to mono floats on the 16-bit scale, without cancelling antiphase stereo. */
final class Downmix {

  /** Front pair, centre, bass, then the surrounds: the order of 5.1 and 7.1 WAV files. */
  private static final float[] SURROUND_GAINS = {0.707f, 0.707f, 1, 0, 0.5f, 0.5f, 0.5f, 0.5f};

  /** Frames of a block that are looked at to judge the polarity. */
  private static final int POLARITY_PROBES = 100;

  private final PcmFormat format;
  private final byte[] pcm;
  private final float[] gains;
  private final @Nullable StereoMix stereo;
  private double product;
  private double power;

  /** Mixes whatever the caller has put in {@code block}. */
  Downmix(PcmFormat format, InputSelector input, byte[] block) {
    this.format = format;
    pcm = block;
    int channels = format.channels();
    stereo =
        format.encoding() == PcmFormat.Encoding.S16 && channels == 2 ? new StereoMix(block) : null;
    gains = new float[channels];
    int first = Math.min(input.first(), channels - 1);
    int count = Math.min(input.count(), channels - first);
    if (count == 6 || count == 8) {
      Arrays.fill(gains, 0.5f);
      for (int channel = 0; channel < channels; channel++) {
        gains[channel] *= SURROUND_GAINS[channel];
      }
    } else {
      Arrays.fill(gains, first, first + count, 1f / count);
    }
  }

  /** Mixes the block into {@code mono}, and may overwrite the block. */
  void mix(float[] mono) {
    int frames = pcm.length / format.frameBytes();
    if (gains.length == 2 && gains[0] != 0 && gains[1] != 0) {
      followPolarity(pcm, frames);
    }
    if (stereo != null) {
      stereo.mix(gains[0], gains[1], mono);
      return;
    }
    for (int frame = 0; frame < frames; frame++) {
      float sum = 0;
      for (int channel = 0; channel < gains.length; channel++) {
        sum += gains[channel] * format.sample(pcm, frame * gains.length + channel);
      }
      mono[frame] = sum;
    }
  }

  /** Inverts the right side while it mirrors the left, as it does after a miswired cable. */
  private void followPolarity(byte[] pcm, int frames) {
    product *= 0.7;
    power *= 0.7;
    for (int frame = 0, stride = (frames / POLARITY_PROBES) | 1; frame < frames; frame += stride) {
      double left = format.sample(pcm, frame * 2);
      double right = format.sample(pcm, frame * 2 + 1);
      product += 2 * left * right;
      power += left * left + right * right;
    }
    if (product < -0.7 * power) {
      gains[1] = -0.5f;
    } else if (product > -0.2 * power) {
      gains[1] = 0.5f;
    }
  }
}
