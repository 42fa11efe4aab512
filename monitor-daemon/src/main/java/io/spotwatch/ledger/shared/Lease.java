package io.spotwatch.ledger.shared;

import io.spotwatch.base.io.ConflictException;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * The right to do some work that one daemon does for all. Each time that it changes hands, a new
 * term begins.
 */
public interface Lease {
  /** The term of a daemon that has its store to itself. */
  String FOR_EVER = "for ever";

  Lease UNCONTESTED =
      new Lease() {
        @Override
        public Optional<String> term() {
          return Optional.of(FOR_EVER);
        }

        @Override
        public Optional<String> lastTerm() {
          return term();
        }
      };

  /** Empty unless this daemon certainly holds it. */
  Optional<String> term();

  /** The same, as of when the database last answered. */
  Optional<String> lastTerm();

  /**
   * Fences a transaction that has {@link Hosts#LOCK}.
   *
   * @throws ConflictException if the term is over
   */
  static void require(Handle transaction, String term) {
    if (!term.equals(FOR_EVER)
        && transaction
            .select("SELECT 1 FROM leases WHERE term = ?", term)
            .mapTo(int.class)
            .findOne()
            .isEmpty()) {
      throw new ConflictException("Another daemon has taken over this work");
    }
  }
}
