package io.spotwatch.match;

import io.spotwatch.audio.Samples;
import java.util.Map;

/**
 * A reference ad, less whatever its master has before and after it.
 *
 * @param metadata passed on to the detections
 */
public record Template(
    String id,
    TemplateKind kind,
    int samples,
    Fingerprint fingerprint,
    Map<String, String> metadata,
    Flight flight) {

  public double seconds() {
    return Samples.toSeconds(samples);
  }

  public int steps() {
    return Steps.in(samples);
  }

  /** Compares id and fingerprint, so an ad stays the same across a reload of its metadata. */
  public boolean isSameAd(Template other) {
    return fingerprint.equals(other.fingerprint) && id.equals(other.id);
  }
}
