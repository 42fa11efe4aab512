package io.spotwatch.match.sizing;

import io.spotwatch.match.MatcherSettings;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The sizing equations of Zheng and Han, for segments of equal length and spacing.
 *
 * @param segmentRecall the chance that a segment on air is hit
 */
public record Equations(MatcherSettings settings, double segmentRecall) {
  /** Equation 5 asks for a safety factor over 1 / (1 - lambda). */
  private static final double SAFETY_FACTOR = 1.05 / (1 - MatcherSettings.TRAILING_SHARE);

  /** Equation 4: the chance that some segment of the window is hit. */
  public double windowHitRate() {
    return 1 - Math.pow(1 - segmentRecall, settings.window());
  }

  /** Equation 5: the shortest window that reaches a hit rate. */
  public int windowFor(double hitRate) {
    return (int)
        Math.max(1, Math.ceil(SAFETY_FACTOR * Math.log(1 - hitRate) / Math.log(1 - segmentRecall)));
  }

  /** Equation 8: the chance that a whole airing of this length triggers. */
  public double triggerChance(Duration template) {
    return Arrays.stream(blockChances(template)).sum();
  }

  /**
   * Equations 9 to 15: the expected time from an airing's start until m of n segments are heard.
   */
  public double expectedLagSeconds(Duration template) {
    double[] blocks = blockChances(template);
    double block =
        IntStream.range(0, blocks.length).mapToDouble(i -> (i + 1) * blocks[i]).sum()
            / triggerChance(template);
    int m = settings.m();
    double segmentInBlock =
        m == 1
            ? 1
            : IntStream.rangeClosed(m, settings.n())
                    .mapToDouble(
                        i ->
                            i
                                * choose(i - 2, i - m)
                                * Math.pow(segmentRecall, m)
                                * Math.pow(1 - segmentRecall, i - m))
                    .sum()
                / blockChance();
    double segment = block + segmentInBlock - 1;
    return ((segment - 1) * settings.segmentInterval().toMillis()
            + settings.segmentLength().toMillis())
        / 1000;
  }

  /** Equation 16: how many templates fit, each with a window of M segments. */
  public long templatesFor(long segmentsAtOnce) {
    return segmentsAtOnce / settings.window();
  }

  /** Equation 17: how long a window each of so many templates can have. */
  public static long longestWindow(long segmentsAtOnce, long templates) {
    return segmentsAtOnce / Math.max(1, templates);
  }

  /** Equation 6: a block's first segment is hit, and at least m - 1 of the others. */
  private double blockChance() {
    int others = settings.n() - 1;
    return segmentRecall
        * IntStream.rangeClosed(settings.m() - 1, others)
            .mapToDouble(
                j ->
                    choose(others, j)
                        * Math.pow(segmentRecall, j)
                        * Math.pow(1 - segmentRecall, others - j))
            .sum();
  }

  /**
   * Equation 7: each block's chance of being the one that triggers. The paper multiplies the
   * complements of the earlier ones; being exclusive they add, or the total would pass 1.
   */
  private double[] blockChances(Duration template) {
    long segments =
        1
            + template.minus(settings.segmentLength()).toMillis()
                / settings.segmentInterval().toMillis();
    double[] chances = new double[(int) Math.max(1, segments - settings.n() + 1)];
    Arrays.setAll(chances, i -> blockChance() * Math.pow(1 - blockChance(), i));
    return chances;
  }

  private static double choose(int n, int k) {
    return k == 0 ? 1 : choose(n - 1, k - 1) * n / k;
  }
}
