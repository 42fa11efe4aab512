package io.spotwatch.app.demo;

import io.spotwatch.audio.Samples;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * Synthesises speech-like sound: a sawtooth through three formant filters, shaped into syllables
 * and phrases.
 */
final class Announcer {
  /** The first three formants of a, e, i, o and u. */
  private static final int[][] VOWELS = {
    {730, 1090, 2440}, {530, 1840, 2480}, {300, 2200, 3000}, {570, 840, 2410}, {330, 870, 2240}
  };

  private final Random random;
  private final float[] speech;
  private final double usualHz;
  private double phase;

  private Announcer(long seed, double seconds) {
    random = new Random(new SplittableRandom(~seed).nextLong());
    speech = new float[(int) Samples.ofSeconds(seconds)];
    usualHz = 105 + random.nextDouble() * 110;
  }

  static float[] talk(long seed, double seconds) {
    Announcer announcer = new Announcer(seed, seconds);
    int at = Samples.RATE / 20;
    while (at < announcer.speech.length) {
      int syllables = 4 + announcer.random.nextInt(7);
      for (int syllable = 0; syllable < syllables; syllable++) {
        at = announcer.syllable(at, 1.15 - 0.3 * syllable / syllables);
      }
      at += (int) Samples.ofSeconds(0.15 + 0.25 * announcer.random.nextDouble());
    }
    return announcer.speech;
  }

  private int syllable(int from, double intonation) {
    int length = (int) Samples.ofSeconds(0.12 + 0.16 * random.nextDouble());
    int hiss = random.nextInt(3) == 0 ? length / 4 : 0;
    int[] first = VOWELS[random.nextInt(VOWELS.length)];
    int[] last = VOWELS[random.nextInt(VOWELS.length)];
    double startHz = usualHz * intonation * (0.85 + 0.3 * random.nextDouble());
    double glide = 0.4 * random.nextDouble() - 0.2;
    double loudness = 0.6 + 0.4 * random.nextDouble();
    double[][] memory = new double[3][2];
    for (int i = 0; i < length && from + i < speech.length; i++) {
      double progress = i / (double) length;
      phase = (phase + startHz * (1 + glide * progress) / Samples.RATE) % 1;
      double breath = random.nextDouble() - 0.5;
      double source = i < hiss ? 0.5 * breath : 0.5 - phase + 0.05 * breath;
      double sum = 0;
      for (int formant = 0; formant < 3; formant++) {
        double turn =
            2
                * Math.PI
                * (first[formant] + (last[formant] - first[formant]) * progress)
                / Samples.RATE;
        double rung =
            Math.sin(turn) * source
                + 1.94 * Math.cos(turn) * memory[formant][0]
                - 0.9409 * memory[formant][1];
        memory[formant][1] = memory[formant][0];
        memory[formant][0] = rung;
        sum += rung;
      }
      speech[from + i] = (float) (sum * loudness * Math.sqrt(Math.sin(Math.PI * progress)));
    }
    return from + length;
  }
}
