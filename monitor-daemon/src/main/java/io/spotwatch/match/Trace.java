package io.spotwatch.match;

/**
 * The agreement of each template step that a window has passed, and where in the stream it lay. It
 * outlives the spotter's memory, so a long airing can be judged whole.
 */
final class Trace {
  private static final int FIELDS = 5;
  private static final int SLACK_STEPS = 128;

  private final long originFrame;
  private float[] values = new float[2 * SLACK_STEPS * FIELDS];
  private int firstHeld;
  private int from;
  private int to;

  /** Starts empty at {@code step}, and grows in both directions. */
  Trace(int step, long frame) {
    originFrame = frame;
    firstHeld = step - SLACK_STEPS;
    from = step;
    to = step;
  }

  int from() {
    return from;
  }

  int to() {
    return to;
  }

  /** Records the step just before {@link #from} or the one at {@link #to}. */
  void put(int step, double frame, Tally tally) {
    int capacity = values.length / FIELDS;
    if (step < firstHeld || step >= firstHeld + capacity) {
      int added = step < firstHeld ? capacity : 0;
      float[] grown = new float[2 * values.length];
      System.arraycopy(values, 0, grown, added * FIELDS, values.length);
      values = grown;
      firstHeld -= added;
    }
    int at = (step - firstHeld) * FIELDS;
    values[at] = tally.agreement;
    values[at + 1] = tally.cells;
    values[at + 2] = tally.leadAgreement;
    values[at + 3] = tally.leadCells;
    values[at + 4] = (float) (frame - originFrame);
    from = Math.min(from, step);
    to = Math.max(to, step + 1);
  }

  /** Adds the recorded steps among {@code first} (inclusive) to {@code end} to a tally. */
  Tally sum(int first, int end, Tally tally) {
    float agreement = 0;
    float cells = 0;
    float leadAgreement = 0;
    float leadCells = 0;
    for (int at = (Math.max(from, first) - firstHeld) * FIELDS;
        at < (Math.min(to, end) - firstHeld) * FIELDS;
        at += FIELDS) {
      agreement += values[at];
      cells += values[at + 1];
      leadAgreement += values[at + 2];
      leadCells += values[at + 3];
    }
    tally.add(agreement, cells, leadAgreement, leadCells);
    return tally;
  }

  /** Sets a tally to one recorded step. */
  void read(int step, Tally tally) {
    int at = (step - firstHeld) * FIELDS;
    tally.agreement = values[at];
    tally.cells = values[at + 1];
    tally.leadAgreement = values[at + 2];
    tally.leadCells = values[at + 3];
  }

  /** The frame of a step; beyond what is recorded, the frame that it would have at normal speed. */
  double frameAt(int step) {
    int nearest = Math.max(from, Math.min(to - 1, step));
    return originFrame
        + (double) values[(nearest - firstHeld) * FIELDS + 4]
        + (step - nearest) * Steps.FRAMES_PER_STEP;
  }
}
