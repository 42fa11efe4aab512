package io.spotwatch.match.decide;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.track.Track;
import io.spotwatch.support.Studio;
import java.util.List;

/** A stream, with templates laid on it by hand so that no spotter or window is involved. */
final class Scene {
  static final Parameters LINE = Parameters.DEFAULT;

  final AreaHistory history = new AreaHistory();
  private long tracks;

  Scene(Sound stream) {
    Spectrum.analyse(stream.toSamples(), 0, history.sink());
  }

  static Template template(String id, Sound sound) {
    return Studio.template(id, sound.toSamples());
  }

  /** The template with its beginning so many seconds into the stream. */
  Track track(Template template, double startSeconds) {
    int steps = template.steps();
    return new Track(
        tracks++,
        template,
        Steps.frames(startSeconds),
        Steps.FRAMES_PER_STEP,
        new byte[steps],
        0,
        steps,
        true,
        true);
  }

  Passage passage(Template template, double startSeconds, double fromSeconds, double toSeconds) {
    return new Passage(
        new TrackCells(track(template, startSeconds), history),
        Steps.of(fromSeconds),
        Steps.of(toSeconds));
  }

  static Candidate candidate(Passage... passages) {
    return new Candidate(List.of(passages), new PathModel(List.of(passages), LINE), LINE);
  }
}
