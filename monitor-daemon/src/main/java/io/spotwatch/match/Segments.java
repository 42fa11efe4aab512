package io.spotwatch.match;

/** A template cut into overlapping segments; the first and last touch its ends (equation 1). */
record Segments(int steps, int length, double interval, int count) {
  static Segments of(Template template, MatcherSettings settings) {
    int steps = template.steps();
    int length = Math.min(steps, (int) Math.round(Steps.of(settings.segmentLength())));
    double interval = Steps.of(settings.segmentInterval());
    // A last segment that would add only a sliver replaces the one before it.
    int count =
        1 + (steps == length ? 0 : Math.max(1, (int) Math.round((steps - length) / interval)));
    return new Segments(steps, length, interval, count);
  }

  int start(int segment) {
    return segment == count - 1 ? steps - length : (int) Math.round(segment * interval);
  }

  int end(int segment) {
    return start(segment) + length;
  }

  /** The first segment that ends after {@code step}. */
  int firstEndingAfter(int step) {
    int segment = Math.max(0, Math.min(count - 1, (int) ((step - length) / interval)));
    while (segment < count - 1 && end(segment) <= step) {
      segment++;
    }
    return segment;
  }
}
