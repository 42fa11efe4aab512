package io.spotwatch.match.library;

import io.spotwatch.audio.Samples;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Where some audio has silence and where it has pure tone, in blocks of 10 ms. It can read the
 * audio backwards, so that one search serves both ends.
 */
final class SoundMap {
  static final int BLOCK_SAMPLES = Samples.RATE / 100;

  /** Silence is 45 dB under the loudest block, or no more than dither. */
  private static final double SILENT_SHARE = 3e-5;

  private static final double DITHER_POWER = 4;

  /** The least share of a tone's energy in one sine wave, even after a lossy codec. */
  private static final double PURE_SHARE = 0.97;

  /** A tone's level and pitch waver by less than these shares; a played note's by more. */
  private static final double POWER_WAVER = 0.25;

  private static final double PITCH_WAVER = 0.02;

  /** A codec smears a tone's edges over this many blocks. */
  private static final int SMEAR_BLOCKS = 5;

  private final short[] samples;
  private final int first;
  private final int count;
  private final boolean backwards;
  private final double[] powers;
  private final double silentPower;

  SoundMap(short[] samples, int from, int to, boolean backwards) {
    this.samples = samples;
    this.backwards = backwards;
    first = backwards ? to - 1 : from;
    count = to - from;
    powers = new double[(count + BLOCK_SAMPLES - 1) / BLOCK_SAMPLES];
    Arrays.setAll(powers, this::power);
    silentPower = Math.max(DITHER_POWER, SILENT_SHARE * Arrays.stream(powers).max().orElse(0));
  }

  int blocks() {
    return powers.length;
  }

  /** The position in the audio at which a block begins, in the direction of reading. */
  int sampleAt(int block) {
    int offset = Math.min(count, block * BLOCK_SAMPLES);
    return backwards ? first + 1 - offset : first + offset;
  }

  /** The first block from here that has sound; {@link #blocks} if none has. */
  int nextSound(int block) {
    int next = block;
    while (next < powers.length && powers[next] <= silentPower) {
      next++;
    }
    return next;
  }

  int nextSilence(int block) {
    int next = block;
    while (next < powers.length && powers[next] > silentPower) {
      next++;
    }
    return next;
  }

  /** The end of the last block with sound. */
  int endOfSound() {
    int end = powers.length;
    while (end > 0 && powers[end - 1] <= silentPower) {
      end--;
    }
    return end;
  }

  /** The first block that holds more than dither, be it only room tone. */
  int firstAboveDither() {
    return (int) Arrays.stream(powers).takeWhile(power -> power <= DITHER_POWER).count();
  }

  int endAboveDither() {
    return IntStream.range(0, powers.length)
            .filter(block -> powers[block] > DITHER_POWER)
            .max()
            .orElse(-1)
        + 1;
  }

  /** Whether most blocks in a range hold no more than dither, not even room tone. */
  boolean isDigitalSilence(int from, int to) {
    return 2 * Arrays.stream(powers, from, to).filter(power -> power <= DITHER_POWER).count()
        > to - from;
  }

  /** Where a steady tone that begins at a block ends; that block if there is none. */
  int endOfTone(int block) {
    int end = nextSilence(block);
    for (int start = block; start < Math.min(end - 1, block + SMEAR_BLOCKS + 1); start++) {
      double pitch = pitch(start);
      int steady = start + 1;
      while (pitch > 0
          && steady < end
          && Math.abs(powers[steady] / powers[start] - 1) < POWER_WAVER
          && Math.abs(pitch(steady) / pitch - 1) < PITCH_WAVER) {
        steady++;
      }
      if (steady - start >= 2 && end - steady <= SMEAR_BLOCKS) {
        return end;
      } else if (steady - start > SMEAR_BLOCKS) {
        return steady;
      }
    }
    return block;
  }

  /** The frequency of a block that is one sine wave, in radians a sample; 0 for any other. */
  private double pitch(int block) {
    int from = block * BLOCK_SAMPLES;
    if (from + BLOCK_SAMPLES > count) {
      return 0;
    }
    // For a sine wave of frequency w, x[i - 1] + x[i + 1] = 2 cos(w) x[i].
    double products = 0;
    double squares = 0;
    for (int i = from + 1; i < from + BLOCK_SAMPLES - 1; i++) {
      products += (double) at(i) * (at(i - 1) + at(i + 1));
      squares += (double) at(i) * at(i);
    }
    double pitch = Math.acos(Math.max(-1, Math.min(1, products / (2 * squares + 1))));
    double inPhase = 0;
    double inQuadrature = 0;
    double energy = 0;
    double weights = 0;
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
      double weight = Math.pow(Math.sin(Math.PI * (i + 0.5) / BLOCK_SAMPLES), 2);
      inPhase += weight * at(from + i) * Math.cos(pitch * i);
      inQuadrature += weight * at(from + i) * Math.sin(pitch * i);
      energy += weight * at(from + i) * at(from + i);
      weights += weight;
    }
    double share = 2 * (inPhase * inPhase + inQuadrature * inQuadrature) / (weights * energy + 1);
    return Math.abs(share - 1) < 1 - PURE_SHARE ? pitch : 0;
  }

  /** The power of one block, less any constant offset. */
  private double power(int block) {
    int from = block * BLOCK_SAMPLES;
    int length = Math.min(BLOCK_SAMPLES, count - from);
    long sum = 0;
    long squares = 0;
    for (int i = from; i < from + length; i++) {
      sum += at(i);
      squares += at(i) * (long) at(i);
    }
    return (squares - sum * (double) sum / length) / length;
  }

  private int at(int offset) {
    return samples[backwards ? first - offset : first + offset];
  }
}
