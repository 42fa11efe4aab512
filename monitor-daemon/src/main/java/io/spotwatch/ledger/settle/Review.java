package io.spotwatch.ledger.settle;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What people's corrections of one explanation come to. */
final class Review {
  /**
   * Oldest first. Each is a correction, and any that said the same straight after it on other
   * hosts.
   */
  private final List<List<Correction>> standing = new ArrayList<>();

  Review(Explanation subject, Collection<Correction> corrections) {
    Set<String> ids =
        subject.members().stream().map(one -> one.detection().id()).collect(Collectors.toSet());
    List<Correction> own =
        corrections.stream()
            .filter(
                correction -> correction.unit() == null && ids.contains(correction.detectionId()))
            .distinct()
            .sorted(Comparator.comparing(Correction::time).thenComparing(Correction::id))
            .toList();
    // A host's clock may be behind, so an undo takes effect no earlier than what it names.
    Set<String> undone = new HashSet<>();
    for (Correction correction : own) {
      if (correction.action() == Correction.Action.UNDO) {
        undone.add(correction.undoes());
      } else if (latest().filter(before -> repeats(correction, before)).isPresent()) {
        standing.get(standing.size() - 1).add(correction);
      } else {
        standing.add(new ArrayList<>(List.of(correction)));
      }
      standing.removeIf(same -> same.stream().map(Correction::id).anyMatch(undone::contains));
    }
  }

  /** The one in force. */
  Optional<Correction> latest() {
    return standing.stream().map(same -> same.get(0)).reduce((earlier, later) -> later);
  }

  boolean isRejection() {
    return latest()
        .filter(correction -> correction.action() == Correction.Action.REJECT)
        .isPresent();
  }

  /** The last that named an ad. A rejection leaves that as it was. */
  Optional<Correction> choice() {
    return standing.stream()
        .map(same -> same.get(0))
        .filter(correction -> correction.detection() != null)
        .reduce((earlier, later) -> later);
  }

  private static boolean repeats(Correction one, Correction other) {
    return one.action() == other.action() && adOf(one).equals(adOf(other));
  }

  private static Optional<String> adOf(Correction correction) {
    return Optional.ofNullable(correction.detection()).map(Detection::templateId);
  }
}
