package io.spotwatch.match;

import java.util.List;

/**
 * What the matcher concluded: one template was on air between two stream positions.
 *
 * @param nominalStartSample the start before any silent head was given up to the airing before; it
 *     does not depend on what else was heard, so ids are made from it
 * @param heard the part of the template that aired, from its first to its last heard moment
 * @param gaps the parts inside that which did not
 * @param alternatives other templates that the audio heard cannot tell from this one
 */
public record Airing(
    Template template,
    Trigger trigger,
    long nominalStartSample,
    long startSample,
    long endSample,
    Part heard,
    List<Part> gaps,
    boolean complete,
    double speed,
    double confidence,
    List<String> alternatives) {

  /** A part of a template. */
  public record Part(double fromSeconds, double toSeconds) {
    public double seconds() {
      return toSeconds - fromSeconds;
    }
  }

  /** The share of the template that aired. */
  public double coverage() {
    return (heard.seconds() - gaps.stream().mapToDouble(Part::seconds).sum()) / template.seconds();
  }
}
