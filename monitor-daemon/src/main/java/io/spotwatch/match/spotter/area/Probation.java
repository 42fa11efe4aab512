package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds back faint hits until the seconds around them bear them out. A second of another phrase in
 * the same voice agrees as well as a second of the ad on a bad path, and a large library has so
 * many that following each with a window would be most of the matcher's work. Used by one thread.
 */
final class Probation {
  /** A second that agrees less opens no window. */
  private static final double FAINT_SIGMAS = 5.5;

  /** One faint chance hit in a hundred reaches this, with the seconds around it or without. */
  private static final double CONVINCING_SIGMAS = 9.5;

  private static final int BEFORE_STEPS = 3 * Spotter.USUAL_SPAN;
  private static final int AFTER_STEPS = 2 * Spotter.USUAL_SPAN;

  /** Bounds memory. Hits beyond it are proposed at once. */
  private static final int MAX_WAITING = 2048;

  /** A template's step that resembled a frame. Reused to avoid allocation. */
  private static final class Hit {
    @Nullable Template template;
    int variant;
    int step;
    long frame;
    long dueFrame;
    boolean isSuperseded;

    double framesPerStep() {
      return Steps.FRAMES_PER_STEP / AreaFingerprint.speed(variant);
    }
  }

  private final AreaHistory history;
  private final Spotter spotter;
  private final MatchScore score = new MatchScore();

  /** Those that wait, and then the spare ones. */
  private final List<Hit> hits = new ArrayList<>();

  private int waiting;
  private long dueFrame = Long.MAX_VALUE;

  Probation(AreaHistory history, Spotter spotter) {
    this.history = history;
    this.spotter = spotter;
  }

  /** Proposes a hit at the newest frame now, later or never. */
  void admit(Template template, int variant, int step, Spotter.Proposals proposals) {
    // A template in play has few chance hits, and may come back only for a moment after an edit.
    if (proposals.follows(template)) {
      proposals.consider(spotter, template, variant, step, history.newest(), Spotter.USUAL_SPAN);
      return;
    }
    if (waiting == hits.size()) {
      hits.add(new Hit());
    }
    Hit hit = hits.get(waiting);
    hit.template = template;
    hit.variant = variant;
    hit.step = step;
    hit.isSuperseded = false;
    hit.frame = history.newest();
    score.clear();
    double sigmas = addToScore(hit, step + 1 - Spotter.USUAL_SPAN, step + 1);
    if (sigmas >= CONVINCING_SIGMAS || waiting == MAX_WAITING) {
      propose(hit, step, Spotter.USUAL_SPAN, proposals);
    } else if (sigmas >= FAINT_SIGMAS) {
      int steps = Math.min(AFTER_STEPS, template.steps() - 1 - step);
      hit.dueFrame = hit.frame + Math.round(steps * hit.framesPerStep());
      dueFrame = Math.min(dueFrame, hit.dueFrame);
      waiting++;
    }
  }

  /** Proposes or forgets the hits whose time is up. */
  void review(Spotter.Proposals proposals) {
    if (history.newest() < dueFrame) {
      return;
    }
    dueFrame = Long.MAX_VALUE;
    for (int i = 0; i < waiting; i++) {
      Hit hit = hits.get(i);
      if (hit.dueFrame <= history.newest()) {
        Collections.swap(hits, i--, --waiting);
        judge(hit, proposals);
      } else {
        dueFrame = Math.min(dueFrame, hit.dueFrame);
      }
    }
  }

  /** Judges every hit on the audio that there is. */
  void reviewAll(Spotter.Proposals proposals) {
    while (waiting > 0) {
      judge(hits.get(--waiting), proposals);
    }
  }

  /** The airing may have begun at any time, so it looks back for as long as that helps. */
  private void judge(Hit hit, Spotter.Proposals proposals) {
    if (hit.isSuperseded) {
      return;
    }
    Template template = Objects.requireNonNull(hit.template);
    long since = Math.round((history.newest() - hit.frame) / hit.framesPerStep());
    int step = (int) Math.min(template.steps() - 1, hit.step + since);
    score.clear();
    double most = addToScore(hit, hit.step + 1, step + 1);
    int first = hit.step + 1;
    while (first > Math.max(0, hit.step + 1 - BEFORE_STEPS)) {
      double sigmas = addToScore(hit, first - Spotter.USUAL_SPAN, first);
      if (sigmas < most && first <= hit.step) {
        break;
      }
      most = sigmas;
      first -= Spotter.USUAL_SPAN;
    }
    // A template too short to bring more evidence is left to its window.
    if (most >= CONVINCING_SIGMAS || template.steps() <= Spotter.USUAL_SPAN + AFTER_STEPS) {
      propose(hit, step, step + 1 - first, proposals);
    }
  }

  /**
   * The template's other hits would open a second window on the same audio, perhaps after its
   * verdict.
   */
  private void propose(Hit hit, int step, int span, Spotter.Proposals proposals) {
    Template template = Objects.requireNonNull(hit.template);
    proposals.consider(spotter, template, hit.variant, step, history.newest(), span);
    for (int i = proposals.follows(template) ? waiting - 1 : -1; i >= 0; i--) {
      Hit other = hits.get(i);
      other.isSuperseded |= template.isSameAd(Objects.requireNonNull(other.template));
    }
  }

  private double addToScore(Hit hit, int from, int to) {
    int first = Math.max(0, from);
    double frame = hit.frame + (first - hit.step) * hit.framesPerStep();
    AreaFingerprint print = Objects.requireNonNull(hit.template).fingerprint().areas();
    return history
        .compare(print, hit.variant, first, to, frame, hit.framesPerStep(), score)
        .sigmas();
  }
}
