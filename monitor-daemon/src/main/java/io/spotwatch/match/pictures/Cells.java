package io.spotwatch.match.pictures;

import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The grid of small squares in which pictures are compared. A set of them has a bit for each, row
 * by row.
 */
final class Cells {
  static final int PIXELS = 4;
  static final int COLUMNS = Filmstrip.WIDTH / PIXELS;
  static final int ROWS = Filmstrip.HEIGHT / PIXELS;
  static final int COUNT = COLUMNS * ROWS;

  /**
   * Going between standard and high definition changes the brightness of a strong colour by about
   * this.
   */
  private static final float COLOUR_LEVELS = 20;

  private Cells() {}

  /** How far apart two pictures are in each cell, in levels, less any even change around it. */
  static float[] distances(Plane one, Plane other) {
    Plane apart = one.minus(other);
    Plane means = apart.shrunk(PIXELS);
    float[] around = means.blurred(0.5).pixels();
    float[] distances = apart.squared().shrunk(PIXELS).pixels();
    for (int cell = 0; cell < COUNT; cell++) {
      float even = Math.max(-COLOUR_LEVELS, Math.min(COLOUR_LEVELS, around[cell]));
      distances[cell] =
          Math.max(0, distances[cell] - 2 * even * means.pixels()[cell] + even * even);
    }
    return roots(new Plane(COLUMNS, ROWS, distances));
  }

  /** Of a plane of squares, one for each cell, shared a little with its neighbours. */
  static float[] roots(Plane squares) {
    float[] roots = squares.blurred(0.5).pixels();
    for (int cell = 0; cell < COUNT; cell++) {
      roots[cell] = (float) Math.sqrt(roots[cell]);
    }
    return roots;
  }

  static BitSet where(IntPredicate test) {
    BitSet cells = new BitSet(COUNT);
    IntStream.range(0, COUNT).filter(test).forEach(cells::set);
    return cells;
  }

  /** 0 if none of them is known. */
  static double worst(float[] values, BitSet cells) {
    return cells.stream()
        .mapToDouble(cell -> values[cell])
        .filter(Double::isFinite)
        .max()
        .orElse(0);
  }

  /** With the rest of the words or numbers that they may be part of. */
  static BitSet withTheirLine(BitSet cells) {
    return widened(cells, 8, 1);
  }

  /** With those so many to either side, and so many above and below. */
  static BitSet widened(BitSet cells, int across, int down) {
    BitSet wider = new BitSet(COUNT);
    cells.stream()
        .forEach(
            cell -> {
              for (int row = Math.max(0, cell / COLUMNS - down);
                  row <= Math.min(ROWS - 1, cell / COLUMNS + down);
                  row++) {
                wider.set(
                    row * COLUMNS + Math.max(0, cell % COLUMNS - across),
                    row * COLUMNS + Math.min(COLUMNS, cell % COLUMNS + across + 1));
              }
            });
    return wider;
  }
}
