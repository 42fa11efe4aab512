package io.spotwatch.match;

import io.spotwatch.feature.Spectrum;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;

/** The ways of spotting a segment. */
public enum SpotterKind {
  /** Binary area matching with an index. */
  AREA,
  /** Cepstra and cosine distance over a fixed idle window: the baseline. */
  MFCC;

  public Fingerprint fingerprint(short[] samples, Template.Kind kind) {
    return switch (this) {
      case AREA -> AreaFingerprint.of(samples, kind);
      case MFCC -> MfccFingerprint.of(samples);
    };
  }

  /**
   * Reads the stored fingerprint of a template that is {@code samples} long.
   *
   * @throws BufferUnderflowException if the bytes are too few
   */
  public Fingerprint read(ByteBuffer bytes, int samples) {
    return switch (this) {
      case AREA -> AreaFingerprint.read(bytes, Steps.in(samples));
      case MFCC -> MfccFingerprint.read(bytes, Steps.in(samples));
    };
  }

  /** Whether a clip holds enough that even a perfect airing of it would be believed. */
  public boolean isDistinctive(short[] samples, Fingerprint fingerprint) {
    Spotter spotter = newSpotter(Profile.LINE);
    int steps =
        Math.min(Steps.in(samples.length), Steps.HISTORY_FRAMES / Steps.FRAMES_PER_STEP - 8);
    Spectrum.analyse(
        Arrays.copyOf(samples, steps * Steps.SAMPLES_PER_STEP),
        steps * Steps.FRAMES_PER_STEP,
        spotter::accept);
    Tally tally = new Tally();
    spotter.compare(fingerprint, spotter.variants() / 2, 0, steps, 0, Steps.FRAMES_PER_STEP, tally);
    return Proof.of(Template.Kind.SPOT, tally, steps, 0) >= Proof.ENOUGH;
  }

  Spotter newSpotter(Profile profile) {
    return switch (this) {
      case AREA -> new AreaSpotter(profile);
      case MFCC -> new MfccSpotter();
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
