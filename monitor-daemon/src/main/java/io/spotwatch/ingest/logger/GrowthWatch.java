package io.spotwatch.ingest.logger;

import io.spotwatch.base.time.Clock;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells a folder's finished files from those still being written, over successive listings. */
final class GrowthWatch {
  /** A file that has a successor is finished once it has been seen not to change. */
  private static final Duration QUIET_WITH_SUCCESSOR = Duration.ofSeconds(2);

  private static final Duration LEAST_QUIET = Duration.ofSeconds(10);
  private static final Duration MOST_QUIET = Duration.ofMinutes(10);

  private record Seen(FoundFile file, long sinceNanos) {}

  private final Clock clock;
  private final Map<Path, Seen> young = new HashMap<>();

  /**
   * A logger may write only every minute, so the wait grows to suit the pauses that it has shown.
   */
  private Duration quiet = LEAST_QUIET;

  GrowthWatch(Clock clock) {
    this.clock = clock;
  }

  /** The files that may still grow. {@code newest} is the one that the logger began last. */
  Set<Path> unfinished(List<FoundFile> files, @Nullable Path newest) {
    Set<Path> unfinished = new HashSet<>();
    Map<Path, Seen> before = Map.copyOf(young);
    young.clear();
    for (FoundFile file : files) {
      // A copy may keep the old time of its source, but sets it only once it is whole.
      if (file.modified().isAfter(clock.now().minus(MOST_QUIET))
          || before.containsKey(file.path())) {
        Seen seen = before.get(file.path());
        boolean isSame = seen != null && seen.file.equals(file);
        if (seen != null && !isSame) {
          Duration pause = Duration.between(seen.file.modified(), file.modified());
          quiet =
              Collections.max(
                  List.of(quiet, Collections.min(List.of(MOST_QUIET, pause.multipliedBy(2)))));
        }
        seen = seen != null && isSame ? seen : new Seen(file, clock.steadyNanos());
        Duration still = Duration.ofNanos(clock.steadyNanos() - seen.sinceNanos);
        if (still.compareTo(file.path().equals(newest) ? quiet : QUIET_WITH_SUCCESSOR) < 0) {
          unfinished.add(file.path());
        }
        if (still.compareTo(MOST_QUIET) < 0
            || file.modified().isAfter(clock.now().minus(MOST_QUIET))) {
          young.put(file.path(), seen);
        }
      }
    }
    return unfinished;
  }
}
