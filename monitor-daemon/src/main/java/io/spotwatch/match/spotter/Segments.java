package io.spotwatch.match.spotter;

import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;

/** A template cut into overlapping segments; the first and last touch its ends (equation 1). */
public record Segments(int steps, int length, double interval, int count) {
  public static Segments of(Template template, MatcherSettings settings) {
    int steps = template.steps();
    int length = Math.min(steps, (int) Math.round(Steps.of(settings.segmentLength())));
    double interval = Steps.of(settings.segmentInterval());
    // A last segment that would add only a sliver replaces the one before it.
    int count =
        1 + (steps == length ? 0 : Math.max(1, (int) Math.round((steps - length) / interval)));
    return new Segments(steps, length, interval, count);
  }

  public int start(int segment) {
    return segment == count - 1 ? steps - length : (int) Math.round(segment * interval);
  }

  public int end(int segment) {
    return start(segment) + length;
  }

  public double middle(int segment) {
    return start(segment) + length / 2.0;
  }

  /** The first segment that ends after {@code step}. */
  public int firstEndingAfter(int step) {
    int segment = Math.max(0, Math.min(count - 1, (int) ((step - length) / interval)));
    while (segment < count - 1 && end(segment) <= step) {
      segment++;
    }
    return segment;
  }
}
