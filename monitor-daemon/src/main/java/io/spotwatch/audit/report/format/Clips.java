package io.spotwatch.audit.report.format;

import io.spotwatch.ledger.objects.StoredObject;
import java.time.LocalDateTime;

/** Finds the evidence of a detection. */
@FunctionalInterface
public interface Clips {
  Clips NONE = id -> new Missing("not at hand");

  /** A clip, or why there is none. */
  sealed interface Result {}

  /** {@code sha256} is the digest that its detection was published with. */
  record Clip(
      StoredObject file, String sha256, String channel, LocalDateTime start, String templateId)
      implements Result {}

  /** {@code reason} follows "no clip:". */
  record Missing(String reason) implements Result {}

  Result of(String detectionId);
}
