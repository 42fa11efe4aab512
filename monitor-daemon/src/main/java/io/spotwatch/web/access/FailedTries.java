package io.spotwatch.web.access;

import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Slows down whoever guesses at tokens, to ten guesses a minute from one address. */
public final class FailedTries {
  public static final Duration PERIOD = Duration.ofMinutes(1);

  private static final int MAX_TRIES = 10;
  private static final int MAX_ADDRESSES = 10_000;

  private record Tries(Set<Object> guesses, Deadline end) {}

  private final Clock clock;

  /** The oldest first. */
  private final Map<String, Tries> byAddress = new LinkedHashMap<>();

  public FailedTries(Clock clock) {
    this.clock = clock;
  }

  /**
   * Counts a failure, unless it is one too many.
   *
   * @param guess one that equals an earlier guess is not counted again
   */
  public synchronized void add(String address, Object guess) {
    if (!isBarred(address)) {
      byAddress
          .computeIfAbsent(address, any -> new Tries(new HashSet<>(), clock.deadlineIn(PERIOD)))
          .guesses
          .add(guess);
    }
  }

  public synchronized boolean isBarred(String address) {
    while (!byAddress.isEmpty()
        && (byAddress.size() > MAX_ADDRESSES
            || byAddress.values().iterator().next().end.hasPassed())) {
      byAddress.remove(byAddress.keySet().iterator().next());
    }
    Tries tries = byAddress.get(address);
    return tries != null && tries.guesses.size() >= MAX_TRIES;
  }
}
