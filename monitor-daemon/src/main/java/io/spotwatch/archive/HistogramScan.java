package io.spotwatch.archive;

/**
 * The first stage of Zhang and Liu, "Two-Stage Method for Specific Audio Retrieval": where in a
 * long run of codes does a window hold much the same codes as the query, in any order?
 */
final class HistogramScan {
  /** Receives each position whose similarity reaches the threshold, in order. */
  @FunctionalInterface
  interface Hits {
    void accept(int position, int similarity);
  }

  private HistogramScan() {}

  /**
   * Moving the window by one frame changes the histograms' intersection by one at most. So a window
   * that falls short by k rules out the next k - 1, and skipping them loses nothing.
   *
   * @return how many positions were evaluated
   */
  static int scan(short[] query, short[] codes, int threshold, Hits hits) {
    // How many more of each code the query has than the window; negative if it has fewer.
    int[] wanted = new int[Features.CODES];
    for (short code : query) {
      wanted[code]++;
    }
    int length = query.length;
    int similarity = 0;
    int evaluated = 0;
    int from = 0;
    int to = 0;
    for (int position = 0;
        position + length <= codes.length;
        position += Math.max(1, threshold - similarity)) {
      for (; from < Math.min(position, to); from++) {
        similarity -= - ++wanted[codes[from]] >>> 31;
      }
      from = position;
      for (to = Math.max(to, position); to < position + length; to++) {
        similarity += -wanted[codes[to]]-- >>> 31;
      }
      evaluated++;
      if (similarity >= threshold) {
        hits.accept(position, similarity);
      }
    }
    return evaluated;
  }
}
