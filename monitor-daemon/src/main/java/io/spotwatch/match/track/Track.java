package io.spotwatch.match.track;

import io.spotwatch.match.Template;

/**
 * One way in which a template lines up with the stream. It holds for all the template's steps, also
 * those that were not hit. Immutable.
 *
 * @param window the number of the retrieval window that followed it
 * @param originFrame where step 0 lies on the line through all its hits
 * @param slips for each step, how many frames the audio itself lay off that line
 * @param firstStep where the hit segments begin
 * @param lastStep where they end
 * @param hasQuorum whether m of n segments in a row were hit
 * @param inFlight whether the template is in its flight here
 */
@SuppressWarnings("ArrayRecordComponent") // The array is never changed, so identity suffices.
public record Track(
    long window,
    Template template,
    double originFrame,
    double framesPerStep,
    byte[] slips,
    int firstStep,
    int lastStep,
    boolean hasQuorum,
    boolean inFlight) {

  /** A slip this small may be rounding, so it moves no reported time. */
  private static final int ROUNDING_FRAMES = 2;

  /** The frame to compare a step with. */
  public long frameOf(int step) {
    return (long) Math.floor(originFrame + step * framesPerStep + 0.5) + slips[step];
  }

  /** When a step aired, in frames. */
  public double timeOf(double step) {
    int slip = slips[Math.max(0, Math.min(slips.length - 1, (int) step))];
    return originFrame + step * framesPerStep + (Math.abs(slip) > ROUNDING_FRAMES ? slip : 0);
  }

  /** The same template at the same speed, with steps {@code from} to {@code to} put at a frame. */
  public Track movedTo(int from, int to, double frame) {
    return new Track(
        window,
        template,
        frame - from * framesPerStep,
        framesPerStep,
        new byte[slips.length],
        from,
        to,
        hasQuorum,
        inFlight);
  }
}
