package io.spotwatch.audit.reconcile;

import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the verdicts need of a detection; an order may span a great many.
 *
 * @param row where the detection is stored
 * @param alternatives the other ads that it may be, or is a version of
 * @param advertiser in lower case
 * @param templateSeconds the length of its ad; 0 if no line asks
 */
record Airing(
    long row,
    String templateId,
    List<String> alternatives,
    @Nullable String advertiser,
    Instant start,
    double templateSeconds,
    double missingSeconds) {
  boolean mayBe(Collection<String> ids) {
    return ids.contains(templateId) || !Collections.disjoint(alternatives, ids);
  }
}
