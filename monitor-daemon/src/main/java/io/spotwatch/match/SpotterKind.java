package io.spotwatch.match;

import java.nio.ByteBuffer;
import java.util.Locale;

/** The ways of spotting a segment. */
public enum SpotterKind {
  /** Binary area matching with an index. */
  AREA,
  /** Cepstra and cosine distance over a fixed idle window: the baseline. */
  MFCC,
  /** Divide and locate: band by band, through a codebook. */
  DAL;

  public Fingerprint fingerprint(short[] samples, Template.Kind kind) {
    return switch (this) {
      case AREA -> AreaFingerprint.of(samples, kind);
      case MFCC -> MfccFingerprint.of(samples);
      case DAL -> DalFingerprint.of(samples);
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
      case DAL -> DalFingerprint.read(bytes, Steps.in(samples));
    };
  }

  Spotter newSpotter(Profile profile) {
    return switch (this) {
      case AREA -> new AreaSpotter(profile);
      case MFCC -> new MfccSpotter();
      case DAL -> new DalSpotter();
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
