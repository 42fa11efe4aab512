package io.spotwatch.match.decide;

import io.spotwatch.match.spotter.area.AreaHistory;

/**
 * How the stream's level follows a template's. All is NaN where the stream's levels were not kept.
 */
final class LevelPairs {
  private int count;
  private double own;
  private double heard;
  private double ownSquares;
  private double heardSquares;
  private double products;
  private double leastGainDb = Double.POSITIVE_INFINITY;

  void add(double ownDb, double heardDb) {
    count++;
    own += ownDb;
    heard += heardDb;
    ownSquares += ownDb * ownDb;
    heardSquares += heardDb * heardDb;
    products += ownDb * heardDb;
    leastGainDb = Math.min(leastGainDb, heardDb - ownDb);
  }

  int count() {
    return count;
  }

  double correlation() {
    return (count * products - own * heard) / Math.sqrt(ownSpread() * heardSpread());
  }

  /** The log of the ratio of the variances. A compressor or a noise floor makes it negative. */
  double rangeChange() {
    return heardSpread() > 0 ? Math.log(heardSpread() / ownSpread()) : Double.NaN;
  }

  double gainDb() {
    return heard == count * (double) AreaHistory.UNKNOWN_LEVEL_DB
        ? Double.NaN
        : (heard - own) / count;
  }

  /** Talk over an ad only adds to its level, but what replaces it has pauses of its own. */
  double leastGainDb() {
    return Double.isNaN(gainDb()) ? Double.NaN : leastGainDb;
  }

  private double ownSpread() {
    return count * ownSquares - own * own;
  }

  private double heardSpread() {
    return count * heardSquares - heard * heard;
  }
}
