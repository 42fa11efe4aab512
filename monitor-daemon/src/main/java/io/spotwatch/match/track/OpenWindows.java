package io.spotwatch.match.track;

import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.area.AreaHistory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * One channel's retrieval windows. It opens one for each proposal that is worth following. The
 * thresholds here only save work: what is reported is decided elsewhere.
 */
public final class OpenWindows {
  /** Bounds memory. A window that is pushed out opens again where its template stands out. */
  private static final int MAX_WINDOWS = 128;

  private static final double OPENING_SIGMAS = 5.5;
  private static final double SAME_COURSE_FRAMES = 3.5;

  /** A proposal that scores under this share of an open window's score opens no window. */
  private static final double ECHO_OF_ITSELF = 0.85;

  private static final double ECHO_OF_ANOTHER = 0.6;

  /**
   * While a window explains the audio this well, only a sibling could do as well, and a sibling
   * matches so often that searching every few frames finds it. An odd stride tries both parities.
   */
  private static final double EXPLAINED_SCORE = 0.65;

  private static final int EXPLAINED_STRIDE = 5;

  /** Receives the windows' events. */
  public interface Listener {
    boolean searches(Template template);

    /** Whether an airing of the template that began at this frame would be reported. */
    boolean isInFlight(Template template, double frame);

    /** The window has hit its newest segment. */
    void hit(RetrievalWindow window);

    void closed(RetrievalWindow window);
  }

  private final class Opener implements Spotter.Proposals {
    @Override
    public void consider(
        Spotter spotter, Template template, int variant, int step, long frame, int span) {
      OpenWindows.this.consider(spotter, template, variant, step, frame, span);
    }

    @Override
    public boolean follows(Template template) {
      for (int i = 0; i < windows.size(); i++) {
        if (windows.get(i).template().isSameAd(template)) {
          return true;
        }
      }
      return false;
    }
  }

  private final MatcherSettings settings;
  private final AreaHistory history;
  private final Listener listener;
  private final Spotter.Proposals proposals = new Opener();
  private final List<RetrievalWindow> windows = new ArrayList<>();
  private final List<RetrievalWindow> view = Collections.unmodifiableList(windows);
  private final MatchScore score = new MatchScore();
  private long opened;
  private boolean explained;

  public OpenWindows(MatcherSettings settings, AreaHistory history, Listener listener) {
    this.settings = settings;
    this.history = history;
    this.listener = listener;
  }

  /** A live view. */
  public List<RetrievalWindow> all() {
    return view;
  }

  /** Only the frames whose number is a multiple of this are being searched. */
  public int searchStride() {
    return explained ? EXPLAINED_STRIDE : 1;
  }

  /** Takes the proposals for the newest frame, and moves every window on to it. */
  public void advance(Spotter[] spotters) {
    long newest = history.newest();
    if (!explained || newest % EXPLAINED_STRIDE == 0) {
      for (Spotter spotter : spotters) {
        spotter.propose(proposals);
      }
    }
    explained = false;
    for (int i = 0; i < windows.size(); i++) {
      RetrievalWindow window = windows.get(i);
      if (window.advance(newest)) {
        listener.hit(window);
      }
      explained |= window.lastScore() > EXPLAINED_SCORE && window.hits() > settings.n();
      if (!window.isFinished() && newest % Steps.FRAMES_PER_STEP == 0) {
        window.searchRegistered(newest, proposals);
      }
    }
    closeFinished();
  }

  /** Closes every window on the audio so far. */
  public void closeAll(Spotter[] spotters) {
    for (Spotter spotter : spotters) {
      spotter.proposeHeldBack(proposals);
    }
    windows.forEach(RetrievalWindow::finish);
    closeFinished();
  }

  /** Closes the windows that more audio could hardly change. */
  public void closeWindingDown() {
    windows.stream()
        .filter(window -> window.isWindingDown(history.newest()))
        .forEach(RetrievalWindow::finish);
    closeFinished();
  }

  private void closeFinished() {
    for (int i = 0; i < windows.size(); i++) {
      if (windows.get(i).isFinished()) {
        listener.closed(windows.remove(i--));
      }
    }
  }

  private void consider(
      Spotter spotter, Template template, int variant, int step, long frame, int span) {
    if (isFollowed(template, step, frame)) {
      return;
    }
    double framesPerStep = Steps.FRAMES_PER_STEP / spotter.speed(variant);
    int heardSteps = (int) ((frame - history.oldest()) / framesPerStep);
    int from = Math.max(0, step - Math.min(span - 1, Math.max(Spotter.USUAL_SPAN - 1, heardSteps)));
    spotter.compare(
        template.fingerprint(),
        variant,
        from,
        step + 1,
        frame - (step - from) * framesPerStep,
        framesPerStep,
        score.clear());
    // An ad's bed alone opens no window. If the voice follows, its window looks back over the bed.
    if (score.sigmas() < OPENING_SIGMAS
        || (template.kind() == TemplateKind.SPOT && score.lacksLoudCells())
        || !listener.searches(template)
        || isEcho(template, frame, step + 1 - from)
        || (windows.size() >= MAX_WINDOWS && !evictWeaker())) {
      return;
    }
    windows.add(
        new RetrievalWindow(
            opened++,
            new RetrievalWindow.Opening(
                spotter, template, variant, step, frame, step + 1 - from, score.sigmas()),
            settings,
            listener.isInFlight(template, frame - step * framesPerStep),
            Math.max(history.oldest(), history.newest() - Spotter.HISTORY_FRAMES)));
  }

  private boolean isFollowed(Template template, int step, long frame) {
    for (int i = 0; i < windows.size(); i++) {
      RetrievalWindow window = windows.get(i);
      if (window.template().isSameAd(template)
          && window.distanceTo(step, frame) <= SAME_COURSE_FRAMES) {
        return true;
      }
    }
    return false;
  }

  private boolean isEcho(Template template, long frame, int steps) {
    for (int i = 0; i < windows.size(); i++) {
      RetrievalWindow window = windows.get(i);
      boolean isItself = window.template().isSameAd(template);
      double share = isItself ? ECHO_OF_ITSELF : ECHO_OF_ANOTHER;
      // An unconfirmed window may follow only the bed, so it must not suppress its own template.
      if ((isItself ? window.isConfirmed() : window.hits() > 0)
          && share * window.recentScore(frame, steps) > score.value()) {
        return true;
      }
    }
    return false;
  }

  private boolean evictWeaker() {
    RetrievalWindow weakest =
        Collections.min(windows, Comparator.comparingDouble(this::lastSecond));
    if (weakest.isFinished() || lastSecond(weakest) > ECHO_OF_ANOTHER * score.value()) {
      return false;
    }
    weakest.finish();
    return true;
  }

  private double lastSecond(RetrievalWindow window) {
    return window.recentScore(history.newest(), Spotter.USUAL_SPAN);
  }
}
