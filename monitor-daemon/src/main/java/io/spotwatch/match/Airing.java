package io.spotwatch.match;

import java.util.List;

/**
 * What the matcher concluded: one template was on air between two stream positions.
 *
 * @param nominalStartSample the start including any leading silence that overlaps the previous
 *     airing; it does not depend on neighbouring airings, so ids are made from it
 * @param heard the part of the template that aired, from its first to its last heard moment
 * @param gaps the parts inside that which did not
 * @param alternatives other templates that fit the audio as well as this one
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
