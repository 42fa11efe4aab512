package io.spotwatch.audit.reconcile;

import io.spotwatch.ledger.VerdictFacts;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An airing, as one of the ads that it may be.
 *
 * @param advertiser in lower case
 * @param others the same airing as each other ad that it cannot be told from
 */
public record Airing(
    VerdictFacts.Entry stored,
    String templateId,
    @Nullable String advertiser,
    double templateSeconds,
    double missingSeconds,
    List<Airing> others) {

  public long row() {
    return stored.row();
  }

  public Instant start() {
    return stored.start();
  }

  public Stream<Airing> readings() {
    return Stream.concat(Stream.of(this), others.stream());
  }
}
