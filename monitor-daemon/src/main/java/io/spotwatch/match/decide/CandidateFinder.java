package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.track.Track;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Works out, from one template's tracks, which airings of it the stream may hold. */
final class CandidateFinder {
  /** The path is first measured on the best two seconds, and then on all that was heard. */
  private static final int SEED_STEPS = (int) (2 * Steps.PER_SECOND);

  private static final int ROUNDS = 2;

  /** The best moment of a fainter airing is mostly luck, and would make the rest seem absent. */
  private static final double FAINT_AGREEMENT = 0.3;

  /** A search for a missing head or tail adds a track if it scores this far above chance. */
  private static final double END_SIGMAS = 5;

  /** Frames for which an airing has been reported. */
  record Taken(double fromFrame, double toFrame) {}

  private final AreaHistory history;
  private final MatcherSettings settings;
  private final Parameters parameters;

  CandidateFinder(AreaHistory history, MatcherSettings settings, Parameters parameters) {
    this.history = history;
    this.settings = settings;
    this.parameters = parameters;
  }

  /** The candidates along these tracks alone, significant or not. */
  List<Candidate> along(List<Track> tracks, List<Taken> taken) {
    return of(tracks.stream().map(track -> new TrackCells(track, history)).toList(), taken);
  }

  List<Candidate> of(List<TrackCells> tracks, List<Taken> taken) {
    List<TrackCells> all = tracks.stream().filter(cells -> cells.to() > cells.from()).toList();
    if (all.isEmpty()) {
      return List.of();
    }
    Passage seed =
        all.stream()
            .map(cells -> cells.best(SEED_STEPS))
            .max(Comparator.comparingInt(CandidateFinder::agreement))
            .orElseThrow();
    PathModel path = new PathModel(List.of(seed), parameters);
    if (path.leadAgreement() < FAINT_AGREEMENT) {
      path = new PathModel(List.of(seed.cells().hitPart()), parameters);
    }
    List<List<Passage>> airings = List.of();
    for (int round = 0; round < ROUNDS; round++) {
      airings = OnAirSegmenter.segment(likelihoods(all, path, taken), parameters);
      if (airings.isEmpty()) {
        return List.of();
      }
      path = new PathModel(airings.stream().flatMap(List::stream).toList(), parameters);
      Passage first = airings.get(0).get(0);
      if (all.size() == 1 && first.steps() == first.cells().to() - first.cells().from()) {
        break;
      }
    }
    List<Candidate> candidates = new ArrayList<>();
    for (List<Passage> passages : new StrayFilter(path, settings, parameters).clean(airings)) {
      PathModel own =
          airings.equals(List.of(passages)) ? path : new PathModel(passages, parameters);
      candidates.add(
          new Candidate(
              passages.stream()
                  .map(passage -> EdgeLocator.refine(passage, own, parameters))
                  .toList(),
              own,
              parameters));
    }
    return candidates;
  }

  /**
   * Like {@link #along}, after searching nearby for each missing head or tail. An edit close to an
   * end leaves too little audio there to open a window.
   */
  List<Candidate> withEnds(List<Track> tracks, List<Taken> taken) {
    List<Candidate> candidates = along(tracks, taken);
    List<Track> more = new ArrayList<>(tracks);
    for (Candidate candidate : candidates) {
      AreaFingerprint print = candidate.first().cells().print();
      double reach = settings.patienceFrames(candidate.template().kind());
      if (!candidate.hasHead()) {
        int from = print.firstSound();
        int to = Math.min(from + Spotter.USUAL_SPAN, candidate.first().from());
        double frame = candidate.fromFrame();
        search(candidate.first(), from, to, frame - reach, frame).ifPresent(more::add);
      }
      if (!candidate.hasTail()) {
        int to = print.endOfSound();
        int from = Math.max(to - Spotter.USUAL_SPAN, candidate.toStep());
        double frame = candidate.toFrame();
        search(candidate.last(), from, to, frame, frame + reach).ifPresent(more::add);
      }
    }
    return more.size() == tracks.size() ? candidates : along(more, taken);
  }

  private Optional<Track> search(Passage near, int from, int to, double fromFrame, double toFrame) {
    TrackCells cells = near.cells();
    MatchScore score = new MatchScore();
    Track best = null;
    double most = END_SIGMAS;
    for (long frame = (long) fromFrame; frame < toFrame; frame++) {
      history.compare(
          cells.print(),
          cells.pitch(),
          from,
          to,
          (double) frame,
          near.track().framesPerStep(),
          score.clear());
      if (score.sigmas() > most) {
        most = score.sigmas();
        best = near.track().movedTo(from, to, (double) frame);
      }
    }
    return Optional.ofNullable(best);
  }

  private List<StepLikelihood> likelihoods(
      List<TrackCells> tracks, PathModel path, List<Taken> taken) {
    List<StepLikelihood> likelihoods = new ArrayList<>();
    for (TrackCells cells : tracks) {
      StepLikelihood steps = new StepLikelihood(cells, path, parameters);
      Passage whole = new Passage(cells, cells.from(), cells.to());
      for (Taken frames : taken) {
        if (whole.overlap(frames.fromFrame, frames.toFrame) > 0) {
          steps.exclude(frames.fromFrame, frames.toFrame);
        }
      }
      likelihoods.add(steps);
    }
    return likelihoods;
  }

  private static int agreement(Passage passage) {
    return IntStream.range(passage.from(), passage.to()).map(passage.cells()::agreement).sum();
  }
}
