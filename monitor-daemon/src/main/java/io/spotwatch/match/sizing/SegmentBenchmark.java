package io.spotwatch.match.sizing;

import io.spotwatch.audio.Samples;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.engine.Spotters;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Segments;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.area.AreaHistory;
import java.util.Arrays;

/** Searches one segment at every position of a stream, so that the cost of that can be timed. */
public final class SegmentBenchmark {
  private final Spotter spotter;
  private final Template template;
  private final Segments segments;
  private final MatchScore score = new MatchScore();

  /** {@code stream} is ten seconds long, or more. */
  public SegmentBenchmark(Template template, MatcherSettings settings, short[] stream) {
    this.template = template;
    AreaHistory history = new AreaHistory();
    spotter = Spotters.create(template.fingerprint().spotter(), history);
    segments = Segments.of(template, settings);
    Spectrum.Sink areas = history.sink();
    Spectrum.analyse(
        Arrays.copyOf(stream, 20 * Samples.RATE),
        0,
        frame -> {
          areas.accept(frame);
          spotter.accept(frame);
        });
  }

  /** Does the work that one segment in a window costs in a second of audio; returns its hits. */
  public int searchOneSecond(int round) {
    int segment = round % segments.count();
    int hits = 0;
    for (int step = 0; step < Steps.PER_SECOND; step++) {
      spotter.compare(
          template.fingerprint(),
          spotter.pitches() / 2,
          segments.start(segment),
          segments.end(segment),
          (step + round % 100) * Steps.FRAMES_PER_STEP,
          Steps.FRAMES_PER_STEP,
          score.clear());
      hits +=
          spotter.isHit(
                  template.fingerprint(), segments.start(segment), segments.end(segment), score)
              ? 1
              : 0;
    }
    return hits;
  }
}
