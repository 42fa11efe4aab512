package io.spotwatch.match.pictures;

import org.jspecify.annotations.Nullable;

/**
 * A master's frames, a few to the second, all stretched to one size. The versions of an ad number
 * them alike.
 */
@FunctionalInterface
public interface Filmstrip {
  int WIDTH = 640;
  int HEIGHT = 360;
  int FRAMES_PER_SECOND = 4;

  /** Null where it has none. */
  @Nullable Plane frame(int number);

  /** Half a frame in, so that none falls on the whole seconds at which pictures are cut. */
  static double secondsOf(int number) {
    return (number + 0.5) / FRAMES_PER_SECOND;
  }
}
