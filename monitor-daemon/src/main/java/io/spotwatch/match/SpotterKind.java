package io.spotwatch.match;

import io.spotwatch.match.spotter.Fingerprint;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.Steps;
import io.spotwatch.match.spotter.area.AreaFingerprint;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.spotter.area.AreaSpotter;
import io.spotwatch.match.spotter.dal.DalFingerprint;
import io.spotwatch.match.spotter.dal.DalSpotter;
import io.spotwatch.match.spotter.mfcc.MfccFingerprint;
import io.spotwatch.match.spotter.mfcc.MfccSpotter;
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
    AreaFingerprint areas = AreaFingerprint.of(samples, kind);
    return switch (this) {
      case AREA -> areas;
      case MFCC -> MfccFingerprint.of(samples, areas);
      case DAL -> DalFingerprint.of(samples, areas);
    };
  }

  /**
   * Reads the stored fingerprint of a template that is {@code samples} long.
   *
   * @throws BufferUnderflowException if the bytes are too few
   */
  public Fingerprint read(ByteBuffer bytes, int samples) {
    AreaFingerprint areas = AreaFingerprint.read(bytes, Steps.in(samples));
    return switch (this) {
      case AREA -> areas;
      case MFCC -> MfccFingerprint.read(bytes, areas);
      case DAL -> DalFingerprint.read(bytes, areas);
    };
  }

  public Spotter newSpotter(Profile profile, AreaHistory history) {
    return switch (this) {
      case AREA -> new AreaSpotter(profile, history);
      case MFCC -> new MfccSpotter();
      case DAL -> new DalSpotter();
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
