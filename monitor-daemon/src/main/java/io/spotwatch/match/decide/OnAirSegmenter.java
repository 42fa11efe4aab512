package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.track.Track;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the likeliest course of one template through the stream, by the Viterbi algorithm. At each
 * moment the ad is on air along one of its tracks; or it is yet to begin, interrupted, or over, and
 * then its bed may be playing without it. Ad and bed are each in the clear or under talk. Edges,
 * gaps, stutters and restarts are all read off that course.
 */
final class OnAirSegmenter {
  private static final int NOT_BEGUN = 0;
  private static final int INTERRUPTED = 1;
  private static final int OVER = 2;
  private static final int OFF_AIR_PHASES = 3;

  /** The passages of a course, from the last backwards. */
  private record History(@Nullable History before, Passage passage, boolean beginsAiring) {}

  /**
   * The best course that ends in one state. Its last passage changes at almost every step, so that
   * is kept apart from the earlier ones, and costs no allocation.
   */
  private static final class Course {
    double score = Double.NEGATIVE_INFINITY;
    @Nullable History earlier;

    /** Null while the last passage is still open, or if there is none. */
    @Nullable TrackCells closedAlong;

    int fromStep;
    int toStep;
    boolean beginsAiring;
    private @Nullable History whole;

    /** Replaces this course by another, less a transition cost, if that scores higher. */
    boolean take(Course other, double cost) {
      if (other.score - cost <= score) {
        return false;
      }
      become(other, cost);
      return true;
    }

    private void become(Course other, double cost) {
      score = other.score - cost;
      earlier = other.earlier;
      closedAlong = other.closedAlong;
      fromStep = other.fromStep;
      toStep = other.toStep;
      beginsAiring = other.beginsAiring;
      whole = other.whole;
    }

    void takeAndOpen(Course offAir, double cost, int step, boolean asNewAiring) {
      if (take(offAir, cost)) {
        earlier = offAir.history();
        closedAlong = null;
        whole = null;
        fromStep = step;
        beginsAiring = asNewAiring;
      }
    }

    void takeAndClose(Course onAir, double cost, TrackCells cells, int step) {
      if (take(onAir, cost)) {
        closedAlong = cells;
        toStep = step;
      }
    }

    /** All the passages of a course that is off air. */
    @Nullable History history() {
      if (whole == null && closedAlong != null) {
        whole = new History(earlier, new Passage(closedAlong, fromStep, toStep), beginsAiring);
      }
      return whole;
    }
  }

  /** A sound in the clear, and the same under talk. */
  private static final class Sound {
    final Course clear = new Course();
    final Course underTalk = new Course();

    void advance(float inClear, float inTalk, double talkCost) {
      clear.take(underTalk, talkCost);
      underTalk.take(clear, talkCost);
      clear.score += inClear;
      underTalk.score += inTalk;
    }

    Course best() {
      return clear.score >= underTalk.score ? clear : underTalk;
    }
  }

  /** One track's part of the search. */
  private static final class Lane {
    final StepLikelihood steps;
    final Sound ad = new Sound();
    final Sound[] beds = {new Sound(), new Sound(), new Sound()};
    final boolean isSpot;
    int next;

    Lane(StepLikelihood steps) {
      this.steps = steps;
      isSpot = steps.cells.track().template().kind() == TemplateKind.SPOT;
      next = steps.cells.from();
    }

    boolean isDue(long frame) {
      return next < steps.cells.to() && steps.cells.track().timeOf(next) < frame;
    }
  }

  private final Parameters parameters;
  private final Parameters.Costs costs;

  // The best off-air course in each phase. Lanes read the copy from before the current step, so
  // that none extends a course that another has just updated.
  private final Course[] offAir = {new Course(), new Course(), new Course()};
  private final Course[] wasOffAir = {new Course(), new Course(), new Course()};

  private OnAirSegmenter(Parameters parameters) {
    this.parameters = parameters;
    costs = parameters.costs();
    offAir[NOT_BEGUN].score = 0;
  }

  /** The passages of each airing, in order. */
  static List<List<Passage>> segment(List<StepLikelihood> tracks, Parameters parameters) {
    List<List<Passage>> airings = new ArrayList<>();
    List<Passage> passages = new ArrayList<>();
    History whole = new OnAirSegmenter(parameters).search(tracks);
    for (History history = whole; history != null; history = history.before) {
      passages.add(0, history.passage);
      if (history.beginsAiring) {
        airings.add(0, List.copyOf(passages));
        passages.clear();
      }
    }
    return airings;
  }

  /** Whether an ad that stopped before one step, and is heard again at another, is still airing. */
  static boolean continues(Track track, int stoppedAt, int resumedAt, Parameters parameters) {
    Parameters.Tolerances tolerances = parameters.tolerances();
    int top = track.template().fingerprint().areas().firstSound() + Steps.of(tolerances.top());
    int replay = Math.min(Steps.of(tolerances.replay()), track.template().steps() / 2);
    return resumedAt >= stoppedAt || (resumedAt >= top && stoppedAt - resumedAt <= replay);
  }

  private @Nullable History search(List<StepLikelihood> tracks) {
    Lane[] lanes = tracks.stream().map(Lane::new).toArray(Lane[]::new);
    double first = Double.POSITIVE_INFINITY;
    double last = Double.NEGATIVE_INFINITY;
    for (StepLikelihood track : tracks) {
      first = Math.min(first, track.cells.track().timeOf(track.cells.from()));
      last = Math.max(last, track.cells.track().timeOf(track.cells.to() + 2));
    }
    for (long frame = (long) first; frame < last; frame += Steps.FRAMES_PER_STEP) {
      for (int phase = 0; phase < OFF_AIR_PHASES; phase++) {
        wasOffAir[phase].take(offAir[phase], 0);
      }
      for (Lane lane : lanes) {
        for (; lane.isDue(frame); lane.next++) {
          // Music is looked for as a bed, so for it there is no bed to rule out.
          if (lane.isSpot) {
            advanceBed(lane);
          }
          advanceAd(lane);
        }
      }
    }
    return offAir[OVER].score > offAir[NOT_BEGUN].score ? offAir[OVER].history() : null;
  }

  private void advanceAd(Lane lane) {
    TrackCells cells = lane.steps.cells;
    int step = lane.next;
    // Starting or ending at the limit of the available audio is not charged as a cut.
    double headCut = step == cells.from() ? 0 : costs.cut();
    double tailCut = step + 1 == cells.to() ? 0 : costs.cut();
    lane.ad.clear.takeAndOpen(wasOffAir[NOT_BEGUN], headCut, step, true);
    lane.ad.clear.takeAndOpen(wasOffAir[OVER], costs.airing() + headCut, step, true);
    Course stopped = wasOffAir[INTERRUPTED];
    // A stutter cannot jump back to before the step at which the airing began.
    if (stopped.closedAlong != null
        && !(stopped.beginsAiring && step < stopped.fromStep)
        && continues(cells.track(), stopped.toStep, step, parameters)) {
      lane.ad.clear.takeAndOpen(stopped, costs.interruption(), step, false);
    }
    lane.ad.advance(
        lane.steps.clear[step],
        lane.steps.underTalk[step],
        lane.isSpot ? costs.talk() : costs.talkOverMusic());
    offAir[INTERRUPTED].takeAndClose(lane.ad.best(), 0, cells, step + 1);
    offAir[OVER].takeAndClose(lane.ad.best(), tailCut, cells, step + 1);
  }

  private void advanceBed(Lane lane) {
    int step = lane.next;
    for (int phase = 0; phase < OFF_AIR_PHASES; phase++) {
      Sound bed = lane.beds[phase];
      bed.clear.take(wasOffAir[phase], costs.bed());
      bed.underTalk.take(wasOffAir[phase], costs.bed());
      if (phase != NOT_BEGUN) {
        // A bed that continues from the ad is expected, so it is not charged as a new bed.
        double cut = costs.bedEdge() + (phase == OVER ? costs.cut() : 0);
        bed.clear.takeAndClose(lane.ad.clear, cut, lane.steps.cells, step);
        bed.underTalk.takeAndClose(lane.ad.underTalk, cut, lane.steps.cells, step);
      }
      bed.advance(lane.steps.bedAlone[step], lane.steps.bedUnderTalk[step], costs.talk());
      offAir[phase].take(bed.best(), step + 1 == lane.steps.cells.to() ? 0 : costs.bedEdge());
    }
  }
}
