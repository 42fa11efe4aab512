package io.spotwatch.audit.report.format;

import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the evidence of a detection. */
@FunctionalInterface
public interface Clips {
  Clips NONE = id -> new Missing("not at hand");

  /** A clip, or why there is none. */
  sealed interface Result {}

  /**
   * {@code evidence} is as its detection was published, with the stills of no master but its own
   * ad's.
   */
  record Clip(
      StoredObject file, Evidence evidence, String channel, LocalDateTime start, String templateId)
      implements Result {
    /** Empty if it is missing, or no longer matches its checksum. */
    Optional<byte[]> picture(Evidence picture) throws UnreachableException {
      try {
        return Optional.of(file.picture(picture).bytes())
            .filter(bytes -> Digests.of(bytes).equals(picture.sha256()));
      } catch (UnreachableException away) {
        throw away;
      } catch (IOException unreadable) {
        return Optional.empty();
      }
    }
  }

  /** {@code reason} follows "no clip:". */
  record Missing(String reason) implements Result {}

  Result of(String detectionId);

  /** Those of some detections that have stills, at less cost than asking for each. */
  default Set<String> withStills(List<String> detectionIds) {
    return Set.of();
  }

  /** The column of a table that names its rows' detections; -1 if it has none. */
  static int columnIn(List<String> headers) {
    return Math.max(headers.indexOf("id"), headers.indexOf("detectionId"));
  }
}
