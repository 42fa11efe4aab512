package io.spotwatch.match.decide;

import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import java.util.ArrayList;
import java.util.List;

/**
 * Takes stray passages out of a course. A moment that fits beyond a cut edge may be the same
 * syllable in other words, or a pause in new words over the same bed. It must not extend the
 * airing, nor favour the version that happens to pause there.
 */
record StrayFilter(PathModel path, MatcherSettings settings, Parameters parameters) {

  /** The airings without their strays. Pieces of one airing are merged. */
  List<List<Passage>> clean(List<List<Passage>> airings) {
    List<List<Passage>> cleaned = new ArrayList<>();
    for (List<Passage> airing : airings) {
      List<Passage> passages = withoutStrays(airing);
      List<Passage> before = cleaned.isEmpty() ? List.of() : cleaned.get(cleaned.size() - 1);
      if (!before.isEmpty() && carriesOn(before, passages)) {
        before.addAll(passages);
        cleaned.set(cleaned.size() - 1, withoutStrays(before));
      } else {
        cleaned.add(passages);
      }
    }
    return cleaned;
  }

  /**
   * A new airing begins from the top, or plays again what was heard. Scenes in another order do
   * neither.
   */
  private boolean carriesOn(List<Passage> earlier, List<Passage> later) {
    int replayed = 0;
    for (Passage one : earlier) {
      for (Passage other : later) {
        replayed +=
            Math.max(0, Math.min(one.to(), other.to()) - Math.max(one.from(), other.from()));
      }
    }
    return !later.get(0).isFromTheTop(parameters)
        && 2 * replayed < Math.min(steps(earlier), steps(later));
  }

  private static int steps(List<Passage> passages) {
    return passages.stream().mapToInt(Passage::steps).sum();
  }

  private List<Passage> withoutStrays(List<Passage> airing) {
    List<Passage> kept = new ArrayList<>(airing);
    int longest = airing.stream().mapToInt(Passage::steps).max().orElseThrow();
    int shortest = Math.min(longest, Steps.of(parameters.tolerances().passage()));
    kept.removeIf(passage -> passage.steps() < shortest);
    while (kept.size() > 1 && isStray(kept.get(kept.size() - 1), kept.get(kept.size() - 2))) {
      kept.remove(kept.size() - 1);
    }
    while (kept.size() > 1 && isStray(kept.get(0), kept.get(1))) {
      kept.remove(0);
    }
    return kept;
  }

  private boolean isStray(Passage outer, Passage inner) {
    if (outer.steps() >= Steps.of(settings.minAirtime())) {
      return false;
    }
    TrackCells cells = outer.cells();
    StepLikelihood steps = new StepLikelihood(cells, path, parameters);
    int holeFrom = Math.min(outer.to(), inner.to());
    int holeTo = Math.max(outer.from(), inner.from());
    boolean bedWentOn =
        cells.equals(inner.cells()) && steps.ofBed(holeFrom, holeTo) > -parameters.costs().talk();
    // The further it is from its expected position, the likelier a chance match.
    double jump = Math.abs(outer.fromFrame() - inner.track().timeOf(outer.from()));
    double tries = Math.max(1, jump / settings.patienceFrames(outer.track().template().kind()));
    return steps.ofAd(outer.from(), outer.to(), bedWentOn)
        < parameters.costs().interruption() * tries;
  }
}
