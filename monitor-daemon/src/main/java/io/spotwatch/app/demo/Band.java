package io.spotwatch.app.demo;

import io.spotwatch.audio.Samples;
import java.util.Random;
import java.util.SplittableRandom;

/** Composes and plays a tune. The same seed always gives the same one. */
final class Band {
  private static final int[] MAJOR = {0, 2, 4, 5, 7, 9, 11};
  private static final int[][] PROGRESSIONS = {
    {0, 4, 5, 3}, {0, 5, 3, 4}, {5, 3, 0, 4}, {0, 3, 4, 3}, {1, 4, 0, 5}
  };

  private final Random random;
  private final float[] mix;
  private final double keyHz;
  private final double beatSeconds;
  private final double brightness;

  private Band(long seed, double seconds) {
    random = new Random(new SplittableRandom(seed).nextLong());
    mix = new float[(int) Samples.ofSeconds(seconds)];
    keyHz = 196 * Math.pow(2, random.nextDouble() * 0.8);
    beatSeconds = 60 / (96 + random.nextDouble() * 48);
    brightness = 0.55 + random.nextDouble() * 0.25;
  }

  static float[] play(long seed, double seconds) {
    Band band = new Band(seed, seconds);
    int[] progression = PROGRESSIONS[band.random.nextInt(PROGRESSIONS.length)];
    for (int bar = 0; bar * 4 * band.beatSeconds < seconds; bar++) {
      band.bar(bar * 4 * band.beatSeconds, progression[bar % progression.length]);
    }
    return band.mix;
  }

  private void bar(double at, int root) {
    int melody = root + 7 + 2 * random.nextInt(3);
    for (int eighth = 0; eighth < 8; eighth++) {
      double when = at + eighth * beatSeconds / 2;
      if (eighth % 2 == 0) {
        pluck(when, pitch(root - 7 + (eighth == 4 ? 4 : 0)), 0.5, 5);
        drum(when, eighth % 4 == 0 ? 0.05 : 0.6, 0.25, 30);
      }
      pluck(when, pitch(root + 2 * random.nextInt(4)), 0.22, 7);
      drum(when, 1, 0.06, 70);
      if (eighth == 0 || random.nextInt(4) > 0) {
        melody = Math.max(5, Math.min(16, melody + random.nextInt(5) - 2));
        pluck(when, pitch(melody), 0.55, 4.5);
      }
    }
  }

  private double pitch(int degree) {
    return keyHz * Math.pow(2, Math.floorDiv(degree, 7) + MAJOR[Math.floorMod(degree, 7)] / 12.0);
  }

  /** A plucked string: each overtone is a decaying sinusoid, and higher ones fade sooner. */
  private void pluck(double at, double hz, double level, double decayPerSecond) {
    int from = (int) Samples.ofSeconds(at + random.nextDouble() * 0.008);
    int to = Math.min(mix.length, from + Samples.RATE);
    for (int overtone = 1; overtone <= 8 && overtone * hz < 6500; overtone++) {
      double turn = 2 * Math.PI * overtone * hz / Samples.RATE;
      double fade = Math.exp(-decayPerSecond * (0.8 + 0.2 * overtone) / Samples.RATE);
      double cos = fade * Math.cos(turn);
      double sin = fade * Math.sin(turn);
      double x = level * Math.pow(brightness, overtone - 1.0) * (0.6 + 0.8 * random.nextDouble());
      double y = 0;
      for (int i = from; i < to; i++) {
        mix[i] += (float) y;
        double turned = x * cos - y * sin;
        y = x * sin + y * cos;
        x = turned;
      }
    }
  }

  /** A burst of noise, duller the lower {@code tone} is. */
  private void drum(double at, double tone, double level, double decayPerSecond) {
    int from = (int) Samples.ofSeconds(at);
    double fade = Math.exp(-decayPerSecond / Samples.RATE);
    double gain = level / Math.sqrt(tone);
    double smoothed = 0;
    for (int i = from; i < Math.min(mix.length, from + Samples.RATE / 5); i++, gain *= fade) {
      smoothed += tone * (2 * random.nextDouble() - 1 - smoothed);
      mix[i] += (float) (gain * smoothed);
    }
  }
}
