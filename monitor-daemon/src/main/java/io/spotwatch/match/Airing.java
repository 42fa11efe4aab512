package io.spotwatch.match;

import io.spotwatch.audio.Samples;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the matcher concluded: one template was on air between two stream positions.
 *
 * @param nominalStartSample the start including any leading silence that overlaps the previous
 *     airing; it does not depend on neighbouring airings, so ids are made from it
 * @param nominalEndSample the same at its end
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
    long nominalEndSample,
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

  /**
   * The same audio as an airing of a twin, whose master may have more or less silence around its
   * sound.
   */
  public Airing of(Template twin) {
    double lead = Catalog.leadSeconds(template, twin);
    double from = heard.fromSeconds == 0 ? 0 : Math.max(0, heard.fromSeconds + lead);
    double to =
        heard.toSeconds > template.seconds() - 0.001
            ? twin.seconds()
            : Math.min(twin.seconds(), heard.toSeconds + lead);
    long longer = Samples.ofSeconds((to - heard.toSeconds - lead) / speed);
    long later = Samples.ofSeconds((from - heard.fromSeconds - lead) / speed);
    return new Airing(
        twin,
        trigger,
        nominalStartSample + later,
        startSample + later,
        endSample + longer,
        nominalEndSample + longer,
        new Part(from, to),
        gaps.stream().map(gap -> new Part(gap.fromSeconds + lead, gap.toSeconds + lead)).toList(),
        complete,
        speed,
        confidence,
        Stream.concat(Stream.of(template.id()), alternatives.stream())
            .filter(id -> !id.equals(twin.id()))
            .sorted()
            .toList());
  }

  /** Whether a moment of the template was on air, with so much around it. */
  public boolean includes(double templateSeconds, double marginSeconds) {
    return templateSeconds >= heard.fromSeconds + marginSeconds
        && templateSeconds <= heard.toSeconds - marginSeconds
        && gaps.stream()
            .noneMatch(
                gap ->
                    templateSeconds > gap.fromSeconds - marginSeconds
                        && templateSeconds < gap.toSeconds + marginSeconds);
  }

  /**
   * Where a moment of the template aired. Playout may have stalled in between, so it goes by the
   * nearer end.
   */
  public long sampleAt(double templateSeconds) {
    return templateSeconds - heard.fromSeconds < heard.toSeconds - templateSeconds
        ? nominalStartSample + Samples.ofSeconds((templateSeconds - heard.fromSeconds) / speed)
        : nominalEndSample - Samples.ofSeconds((heard.toSeconds - templateSeconds) / speed);
  }

  /** The share of the template that aired. */
  public double coverage() {
    return (heard.seconds() - gaps.stream().mapToDouble(Part::seconds).sum()) / template.seconds();
  }
}
