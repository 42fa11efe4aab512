package io.spotwatch.match;

import io.spotwatch.audio.Samples;
import io.spotwatch.feature.Spectrum;
import java.util.Arrays;

/** Searches one segment at every position of a stream, so that the cost of that can be timed. */
public final class SegmentDrill {
  private final Spotter spotter;
  private final Template template;
  private final Segments segments;
  private final Tally tally = new Tally();

  /** {@code stream} is ten seconds long, or more. */
  public SegmentDrill(Template template, MatcherSettings settings, short[] stream) {
    this.template = template;
    spotter = template.fingerprint().spotter().newSpotter(Profile.LINE);
    segments = Segments.of(template, settings);
    Spectrum.analyse(Arrays.copyOf(stream, 20 * Samples.RATE), 0, spotter::accept);
  }

  /** Does the work that one segment in a window costs in a second of audio; returns its spots. */
  public int searchOneSecond(int round) {
    int segment = round % segments.count();
    int spots = 0;
    for (int step = 0; step < Steps.PER_SECOND; step++) {
      spotter.compare(
          template.fingerprint(),
          spotter.variants() / 2,
          segments.start(segment),
          segments.end(segment),
          (step + round % 100) * Steps.FRAMES_PER_STEP,
          Steps.FRAMES_PER_STEP,
          tally.clear());
      spots +=
          spotter.spots(
                  template.fingerprint(), segments.start(segment), segments.end(segment), tally)
              ? 1
              : 0;
    }
    return spots;
  }
}
