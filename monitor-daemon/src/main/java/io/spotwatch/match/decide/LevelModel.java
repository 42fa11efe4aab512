package io.spotwatch.match.decide;

import java.util.function.IntToDoubleFunction;

/**
 * How the stream's level follows the template's through one passage: a line, fitted in decibels.
 */
final class LevelModel {
  /** Noise and compression fill a template's pauses to about this far under its mean level. */
  private static final int DEEPEST_DB = 25;

  /** The spread of the level of anything else that may be on air. */
  private static final double OTHER_SPREAD_DB = 12;

  /** The share of steps that stray from the line although the ad is on air. */
  private static final double STRAY_SHARE = 0.1;

  private final TrackCells cells;
  private final double floorDb;
  private final double templateDb;
  private final double streamDb;
  private final double slope;
  private final double spreadDb;

  LevelModel(Passage passage) {
    cells = passage.cells();
    floorDb = mean(passage, cells.print()::levelDb) - DEEPEST_DB;
    streamDb = mean(passage, cells::streamLevelDb);
    templateDb = mean(passage, this::templateLevel);
    double products = 0;
    double squares = 1;
    for (int step = passage.from(); step < passage.to(); step++) {
      double level = templateLevel(step) - templateDb;
      products += level * (cells.streamLevelDb(step) - streamDb);
      squares += level * level;
    }
    slope = products / squares;
    spreadDb = Math.sqrt(1 + mean(passage, step -> Math.pow(error(step), 2)));
  }

  /** The log-likelihood ratio, from a step's level alone, that the ad is on air. */
  double evidence(int step) {
    double onAir = density(error(step), spreadDb);
    double other = density(cells.streamLevelDb(step) - streamDb, OTHER_SPREAD_DB);
    // Dead air is in the far tail of both densities, so the floors keep their ratio bounded.
    return Math.log(STRAY_SHARE + (1 - STRAY_SHARE) * onAir / (other + 1e-3));
  }

  private double error(int step) {
    return cells.streamLevelDb(step) - streamDb - slope * (templateLevel(step) - templateDb);
  }

  private double templateLevel(int step) {
    return Math.max(floorDb, cells.print().levelDb(step));
  }

  private static double density(double deviation, double spread) {
    return Math.exp(-Math.pow(deviation / spread, 2) / 2) / spread;
  }

  private static double mean(Passage passage, IntToDoubleFunction ofStep) {
    double sum = 0;
    for (int step = passage.from(); step < passage.to(); step++) {
      sum += ofStep.applyAsDouble(step);
    }
    return sum / passage.steps();
  }
}
