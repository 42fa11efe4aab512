package io.spotwatch.event;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes what the monitor finds. A method that returns has made its argument durable. */
public interface EventSink {
  /**
   * Takes a detection and, if it has evidence, the clip's file, which the sink moves away.
   *
   * @return false if the airing was already known
   */
  boolean detection(Detection detection, @Nullable Path clip) throws IOException;

  default void signal(Signal signal) throws IOException {}

  default void heard(List<CoverageInterval> times) throws IOException {}
}
