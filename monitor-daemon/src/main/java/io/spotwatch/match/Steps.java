package io.spotwatch.match;

import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.feature.Spectrum;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.function.BiConsumer;

/** Conversions between the matcher's units of time. */
public final class Steps {
  public static final int FRAMES_PER_STEP = 2;
  public static final int SAMPLES_PER_STEP = FRAMES_PER_STEP * Spectrum.HOP_SAMPLES;
  public static final double PER_SECOND = Spectrum.FRAMES_PER_SECOND / FRAMES_PER_STEP;

  private Steps() {}

  /** How many steps have their centre inside a clip. */
  public static int in(int samples) {
    return (samples + SAMPLES_PER_STEP - 1) / SAMPLES_PER_STEP;
  }

  /** Passes on each frame of a template, with its step number if the frame is a step. */
  public static void analyse(short[] template, BiConsumer<Frame, OptionalInt> frames) {
    int steps = in(template.length);
    int[] count = {0};
    Spectrum.analyse(
        template,
        steps * FRAMES_PER_STEP,
        frame -> {
          int number = count[0]++;
          boolean isStep = number % FRAMES_PER_STEP == 0 && number / FRAMES_PER_STEP < steps;
          frames.accept(
              frame, isStep ? OptionalInt.of(number / FRAMES_PER_STEP) : OptionalInt.empty());
        });
  }

  /** The nearest whole number of steps. */
  public static int of(double seconds) {
    return (int) Math.round(seconds * PER_SECOND);
  }

  public static double of(Duration duration) {
    return duration.toMillis() / 1000.0 * PER_SECOND;
  }

  public static double frames(double seconds) {
    return seconds * Spectrum.FRAMES_PER_SECOND;
  }

  public static double frames(Duration duration) {
    return of(duration) * FRAMES_PER_STEP;
  }
}
