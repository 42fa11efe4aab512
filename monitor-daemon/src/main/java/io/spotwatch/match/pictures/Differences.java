package io.spotwatch.match.pictures;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * When an ad's versions differ, known from their masters alone.
 *
 * @param runs for each two versions, the stretches in which they differ most
 * @param clarity of each frame: high where it is steady and detailed, and the versions agree
 */
public record Differences(List<Run> runs, List<Double> clarity) {
  /** Less may be only how the masters were compressed. */
  private static final float LEAST_LEVELS = 14;

  /** Of a picture at half its size: what a changed digit of small print has. */
  private static final int LEAST_PIXELS = 2;

  /** Movement by so many levels from frame to frame halves a frame's worth. */
  private static final double MOVING_LEVELS = 3;

  /** Masters in step differ by less than this share of their movement. */
  private static final double IN_STEP_SHARE = 0.25;

  private static final int RUNS_OF_A_PAIR = 4;

  /** A frame, and how well it shows a difference. */
  record Moment(int frame, double worth) {}

  /** Frames in a row that differ in the same place. */
  record Run(List<Moment> moments) {
    boolean includes(int frame) {
      return moments.stream().anyMatch(moment -> moment.frame == frame);
    }

    double worth() {
      return moments.stream().mapToDouble(Moment::worth).max().orElse(0);
    }
  }

  /** A version at one frame: its picture, the next, and how much each pixel moves around then. */
  private record Showing(Plane now, Plane next, Plane moving) {}

  /** Two versions' runs so far, and the pixels in which they differed last. */
  private static final class Pair {
    final List<Run> runs = new ArrayList<>();
    BitSet last = new BitSet();
  }

  public static Differences among(List<Filmstrip> versions, int frames) {
    Map<List<Integer>, Pair> pairs = new LinkedHashMap<>();
    List<Double> clarity = new ArrayList<>();
    List<Optional<Plane>> before = halved(versions, -1);
    List<Optional<Plane>> now = halved(versions, 0);
    for (int frame = 0; frame < frames; frame++) {
      List<Optional<Plane>> next = halved(versions, frame + 1);
      List<@Nullable Showing> showing = new ArrayList<>();
      for (int version = 0; version < versions.size(); version++) {
        showing.add(showing(before.get(version), now.get(version), next.get(version)));
      }
      double differing = 0;
      for (int one = 0; one < versions.size(); one++) {
        for (int other = 0; other < one; other++) {
          Pair pair = pairs.computeIfAbsent(List.of(one, other), any -> new Pair());
          compare(showing.get(one), showing.get(other), frame, pair);
          differing =
              Math.max(
                  differing, pair.last.cardinality() / (Filmstrip.WIDTH * Filmstrip.HEIGHT / 4.0));
        }
      }
      Showing first = showing.get(0);
      clarity.add(
          first == null
              ? 0
              : first.now.slopes().meanSize(100)
                  / (MOVING_LEVELS + first.moving.meanSize(100))
                  / (1 + 50 * differing));
      before = now;
      now = next;
    }
    return new Differences(
        pairs.values().stream()
            .flatMap(
                pair ->
                    pair.runs.stream()
                        .sorted(Comparator.comparingDouble(run -> -run.worth()))
                        .limit(RUNS_OF_A_PAIR))
            .toList(),
        clarity);
  }

  private static List<Optional<Plane>> halved(List<Filmstrip> versions, int frame) {
    return versions.stream()
        .map(version -> Optional.ofNullable(version.frame(frame)).map(whole -> whole.shrunk(2)))
        .toList();
  }

  private static @Nullable Showing showing(
      Optional<Plane> before, Optional<Plane> now, Optional<Plane> next) {
    if (now.isEmpty() || next.isEmpty()) {
      return null;
    }
    Plane moving = next.get().minus(now.get());
    float[] back = before.orElse(now.get()).minus(now.get()).pixels();
    for (int i = 0; i < back.length; i++) {
      moving.pixels()[i] = (Math.abs(moving.pixels()[i]) + Math.abs(back[i])) / 2;
    }
    return new Showing(now.get(), next.get(), moving);
  }

  /**
   * Masters that are a frame apart differ wherever anything moves, so of those, only what lasts
   * into the next frame counts.
   */
  private static void compare(
      @Nullable Showing one, @Nullable Showing other, int frame, Pair pair) {
    BitSet pixels = new BitSet();
    double levels = 0;
    double moving = 0;
    boolean areInStep =
        one != null
            && other != null
            && one.now.minus(other.now).meanSize(100) < IN_STEP_SHARE * one.moving.meanSize(100);
    for (int i = 0; one != null && other != null && i < one.now.pixels().length; i++) {
      float now = one.now.pixels()[i] - other.now.pixels()[i];
      float next = Math.signum(now) * (one.next.pixels()[i] - other.next.pixels()[i]);
      if (Math.abs(now) > LEAST_LEVELS
          && (next > Math.max(LEAST_LEVELS, Math.abs(now) / 2)
              || (areInStep && Math.abs(now) > 3 * LEAST_LEVELS))) {
        pixels.set(i);
        levels += Math.abs(now);
        moving += Math.max(one.moving.pixels()[i], other.moving.pixels()[i]);
      }
    }
    int count = pixels.cardinality();
    if (count < LEAST_PIXELS) {
      pixels.clear();
    } else {
      if (!pixels.intersects(pair.last)) {
        pair.runs.add(new Run(new ArrayList<>()));
      }
      pair.runs
          .get(pair.runs.size() - 1)
          .moments
          .add(new Moment(frame, Math.sqrt(levels) / (MOVING_LEVELS + moving / count)));
    }
    pair.last = pixels;
  }
}
