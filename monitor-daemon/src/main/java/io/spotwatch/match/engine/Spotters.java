package io.spotwatch.match.engine;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.spotter.area.AreaSpotter;
import io.spotwatch.match.spotter.dal.DalFingerprint;
import io.spotwatch.match.spotter.dal.DalSpotter;
import io.spotwatch.match.spotter.mfcc.MfccFingerprint;
import io.spotwatch.match.spotter.mfcc.MfccSpotter;
import java.nio.ByteBuffer;

/** Makes the spotter and the fingerprint of each kind. */
public final class Spotters {
  private Spotters() {}

  public static Fingerprint fingerprint(SpotterKind spotter, short[] samples, TemplateKind kind) {
    AreaFingerprint areas = AreaFingerprint.of(samples, kind);
    return switch (spotter) {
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
  public static Fingerprint read(SpotterKind spotter, ByteBuffer bytes, int samples) {
    AreaFingerprint areas = AreaFingerprint.read(bytes, Steps.in(samples));
    return switch (spotter) {
      case AREA -> areas;
      case MFCC -> MfccFingerprint.read(bytes, areas);
      case DAL -> DalFingerprint.read(bytes, areas);
    };
  }

  public static Spotter create(SpotterKind spotter, AreaHistory history) {
    return switch (spotter) {
      case AREA -> new AreaSpotter(history);
      case MFCC -> new MfccSpotter();
      case DAL -> new DalSpotter();
    };
  }
}
