package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.BinaryAreas;

/**
 * Places a passage's cut edges precisely. Binary areas depend on the previous quarter second, so
 * agreement rises late after a cut in and lingers after a cut off. The level has no such lag, and
 * is informative in pauses too, so both are used.
 */
final class EdgeLocator {
  private static final int MEMORY_STEPS = BinaryAreas.MEMORY_FRAMES / Steps.FRAMES_PER_STEP;

  private final Passage passage;
  private final TrackCells cells;
  private final PathModel path;
  private final Parameters parameters;
  private final LevelModel levels;
  private final StepSums sums = new StepSums();

  private EdgeLocator(Passage passage, PathModel path, Parameters parameters) {
    this.passage = passage;
    this.path = path;
    this.parameters = parameters;
    cells = passage.cells();
    levels = new LevelModel(passage);
  }

  static Passage refine(Passage passage, PathModel path, Parameters parameters) {
    TrackCells cells = passage.cells();
    boolean isCutIn = passage.from() > cells.from();
    boolean isCutOff = passage.to() < cells.to();
    if (passage.steps() <= 2 * MEMORY_STEPS || !(isCutIn || isCutOff)) {
      return passage;
    }
    EdgeLocator locator = new EdgeLocator(passage, path, parameters);
    return new Passage(
        cells,
        isCutIn ? locator.locate(passage.from(), true) : passage.from(),
        isCutOff ? locator.locate(passage.to(), false) : passage.to());
  }

  private int locate(int near, boolean isStart) {
    int middle = (passage.from() + passage.to()) / 2;
    int first = reach(near, -1, isStart ? cells.from() : middle + 1);
    int last = reach(near, 1, isStart ? middle : cells.to());
    double afterimage = isStart ? parameters.afterimageAtStart() : parameters.afterimageAtEnd();
    double[] fits = new double[last - first + 1];
    for (int step = first; step < Math.min(cells.to(), last + MEMORY_STEPS); step++) {
      path.weigh(cells, step, sums);
      double ofLevel = levels.evidence(step);
      for (int edge = first; edge <= last; edge++) {
        boolean isOnAir = step >= edge == isStart;
        double fading =
            step < edge ? 0 : afterimage * Math.max(0, 1 - (step - edge + 0.5) / MEMORY_STEPS);
        fits[edge - first] +=
            isOnAir ? sums.logLikelihood(1 - fading) + ofLevel : sums.logLikelihood(fading);
      }
    }
    int best = near;
    for (int edge = first; edge <= last; edge++) {
      best = fits[edge - first] > fits[best - first] ? edge : best;
    }
    return best;
  }

  /** How far from a step the edge may lie. Blank steps say nothing, so they do not count. */
  private int reach(int step, int direction, int limit) {
    int edge = step;
    for (int left = MEMORY_STEPS; left > 0 && edge != limit; edge += direction) {
      left -= cells.print().isBlank(direction > 0 ? edge : edge - 1) ? 0 : 1;
    }
    return edge;
  }
}
