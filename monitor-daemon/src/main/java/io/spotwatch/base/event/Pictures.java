package io.spotwatch.base.event;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of an airing's pictures, on a channel that has any.
 *
 * @param ruledOut the ads with the same sound that the pictures showed it not to be
 * @param reason why they were not {@code seen}, or did not tell such ads apart
 */
public record Pictures(boolean seen, List<String> ruledOut, @Nullable String reason) {
  public Pictures {
    ruledOut = List.copyOf(ruledOut);
  }

  public static Pictures none(String reason) {
    return new Pictures(false, List.of(), reason);
  }

  /** With this reason, unless it has one. */
  public Pictures orBecause(String cause) {
    return new Pictures(seen, ruledOut, reason == null ? cause : reason);
  }
}
