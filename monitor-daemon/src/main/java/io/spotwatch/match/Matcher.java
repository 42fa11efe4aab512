package io.spotwatch.match;

import io.spotwatch.feature.Spectrum;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Finds airings in one channel's audio, as it arrives and in bounded memory. The results depend on
 * the samples alone, never on how they are split between calls. Used by one thread at a time.
 */
public final class Matcher {
  /** Bounds memory. A window that is pushed out opens again where its template stands out. */
  private static final int MAX_WINDOWS = 128;

  private static final int OPENING_STEPS = 25;
  private static final double OPENING_SIGMAS = 5.5;
  private static final double OPENING_SCORE = 0.22;
  private static final double OPENING_LEAD_SHARE = 0.8;
  private static final double SAME_COURSE_FRAMES = 3.5;

  /**
   * While a window explains the audio this well, only a sibling could do as well, and a sibling
   * matches so often that searching every few frames finds it. An odd stride tries both parities.
   */
  private static final double EXPLAINED_SCORE = 0.65;

  private static final int EXPLAINED_STRIDE = 5;

  /** Hears what the matcher concludes, on the thread that fed it. */
  public interface Listener {
    /** Whether an airing of the template at this position would be reported. */
    default boolean wants(Template template, long sample) {
      return true;
    }

    default void triggered(Trigger trigger) {}

    /** Comes after its trigger and before that trigger's end. */
    void aired(Airing airing);

    /** Nothing more will come of a trigger; {@code cancelled} if nothing did. */
    default void ended(Trigger trigger, boolean cancelled) {}
  }

  private final MatcherSettings settings;
  private final Listener listener;
  private final Spectrum spectrum = new Spectrum(this::acceptFrame);
  private final Spotter.Proposals proposals = this::consider;
  private final Spotter[] spotters;
  private final List<RetrievalWindow> windows = new ArrayList<>();
  private final FrameGrid grid;
  private final Arbiter arbiter;
  private final Responses responses;
  private final Tally tally = new Tally();
  private Consumer<RetrievalWindow> onFinished = window -> {};
  private Predicate<Template> ignored = template -> false;
  private boolean explained;
  private long position;
  private long newestFrame = -1;

  public Matcher(Catalog catalog, Profile profile, long firstSample, Listener listener) {
    this.settings = catalog.settings();
    this.listener = listener;
    spotters =
        catalog.spotters().stream().map(kind -> kind.newSpotter(profile)).toArray(Spotter[]::new);
    grid = new FrameGrid(firstSample);
    arbiter = new Arbiter(settings);
    responses = new Responses(settings, listener, grid, arbiter);
    position = firstSample;
    use(catalog);
  }

  /** Every airing in a whole clip. */
  public static List<Airing> findAll(Catalog catalog, Profile profile, short[] clip) {
    List<Airing> airings = new ArrayList<>();
    Matcher matcher = new Matcher(catalog, profile, 0, airings::add);
    matcher.accept(clip, clip.length);
    matcher.conclude();
    return airings;
  }

  /**
   * Switches to other templates with the same settings. Airings under way finish on the old ones.
   */
  public void use(Catalog catalog) {
    for (Spotter spotter : spotters) {
      spotter.use(catalog);
    }
  }

  public void accept(short[] samples, int count) {
    position += count;
    spectrum.accept(samples, count);
  }

  /** Notes that audio was lost, and concludes what was under way. */
  public void skip(long samples) {
    conclude();
    position += samples;
    grid.skip(samples, position);
  }

  /** Concludes every airing under way on the audio so far. More audio may still follow. */
  public void conclude() {
    windows.forEach(RetrievalWindow::finish);
    closeFinished();
  }

  /** Concludes only the airings that more audio could hardly change. */
  public void concludeEnded() {
    windows.stream()
        .filter(window -> window.isWindingDown(newestFrame))
        .forEach(RetrievalWindow::finish);
    closeFinished();
  }

  /** The position before which no airing that is under way began. */
  public long undecidedFrom() {
    double frame = (double) newestFrame;
    for (RetrievalWindow window : windows) {
      frame = Math.min(frame, window.frameAt(window.firstStep()));
    }
    for (Piece piece : arbiter.pending()) {
      frame = Math.min(frame, piece.fromFrame());
    }
    return grid.sampleAt(frame);
  }

  /** Shows each finished window, arbitration aside, of all templates but those ignored. */
  void observe(Predicate<Template> ignored, Consumer<RetrievalWindow> onFinished) {
    this.ignored = ignored;
    this.onFinished = onFinished;
  }

  /** Takes a frame's binary areas in place of audio. The only spotter must be the area spotter. */
  void acceptAreas(long bits) {
    ((AreaSpotter) spotters[0]).accept(bits);
    advance();
  }

  private void acceptFrame(float[] power) {
    for (Spotter spotter : spotters) {
      spotter.accept(power);
    }
    advance();
  }

  private void advance() {
    newestFrame++;
    for (Spotter spotter : spotters) {
      if (!explained || newestFrame % EXPLAINED_STRIDE == 0) {
        spotter.propose(proposals);
      }
    }
    explained = false;
    boolean anyFinished = false;
    for (int i = 0; i < windows.size(); i++) {
      RetrievalWindow window = windows.get(i);
      if (window.advance(newestFrame)) {
        responses.consider(window);
      }
      explained |= window.lastScore() > EXPLAINED_SCORE && window.spots() > settings.n();
      if (window.isFinished()) {
        anyFinished = true;
      } else if (newestFrame % Steps.FRAMES_PER_STEP == 0) {
        window.searchRegistered(newestFrame, proposals);
      }
    }
    responses.announce(newestFrame);
    if (anyFinished) {
      closeFinished();
    }
  }

  private void consider(Spotter spotter, Template template, int variant, int step) {
    int from = Math.max(0, step + 1 - OPENING_STEPS);
    double framesPerStep = Steps.FRAMES_PER_STEP / spotter.speed(variant);
    spotter.compare(
        template.fingerprint(),
        variant,
        from,
        step + 1,
        newestFrame - (step - from) * framesPerStep,
        framesPerStep,
        tally.clear());
    if (tally.sigmas() < OPENING_SIGMAS
        || tally.score() < OPENING_SCORE
        || lacksLead(spotter, template)
        || isFollowed(template, step)
        || ignored.test(template)
        || isOutshone(template, step + 1 - from)) {
      return;
    }
    if (windows.size() == MAX_WINDOWS && !evictWeakerThan(tally.score())) {
      return;
    }
    boolean wanted = listener.wants(template, grid.sampleAt(newestFrame - step * framesPerStep));
    RetrievalWindow window =
        new RetrievalWindow(spotter, template, settings, variant, step, newestFrame, wanted);
    window.lookBack(Math.max(grid.firstFrame(), newestFrame - Steps.HISTORY_FRAMES));
    windows.add(window);
  }

  /**
   * An ad's music without its voice opens no window. Should the voice follow, the window looks
   * back.
   */
  private boolean lacksLead(Spotter spotter, Template template) {
    return template.kind() == Template.Kind.SPOT
        && tally.leadCells > 0
        && tally.leadScore() < OPENING_LEAD_SHARE * spotter.leastLeadScore();
  }

  private boolean isFollowed(Template template, int step) {
    for (int i = 0; i < windows.size(); i++) {
      RetrievalWindow window = windows.get(i);
      if (isSame(window.template(), template)
          && window.distanceTo(step, newestFrame) <= SAME_COURSE_FRAMES) {
        return true;
      }
    }
    return false;
  }

  /** Whether an open window explains the same audio so much better that the proposal is an echo. */
  private boolean isOutshone(Template template, int steps) {
    for (int i = 0; i < windows.size(); i++) {
      RetrievalWindow window = windows.get(i);
      double margin = isSame(window.template(), template) ? 0.85 : 0.6;
      if (window.spots() > 0 && margin * window.recentScore(newestFrame, steps) > tally.score()) {
        return true;
      }
    }
    return false;
  }

  private boolean evictWeakerThan(double score) {
    RetrievalWindow weakest =
        Collections.min(
            windows,
            Comparator.comparingDouble(window -> window.recentScore(newestFrame, OPENING_STEPS)));
    if (weakest.recentScore(newestFrame, OPENING_STEPS) > 0.7 * score) {
      return false;
    }
    weakest.finish();
    return true;
  }

  private void closeFinished() {
    for (RetrievalWindow window : windows) {
      if (window.isFinished()) {
        onFinished.accept(window);
        arbiter.add(window);
      }
    }
    windows.removeIf(RetrievalWindow::isFinished);
    if (!arbiter.pending().isEmpty()) {
      for (Arbiter.Verdict verdict : arbiter.decide(windows)) {
        listener.aired(Airings.of(verdict, responses.fulfil(verdict.winner(), newestFrame), grid));
      }
      arbiter.forget(newestFrame, windows);
    }
    responses.retire(windows);
  }

  /** A reload that changed only a template's details keeps its fingerprint. */
  private static boolean isSame(Template a, Template b) {
    return a.fingerprint().equals(b.fingerprint()) && a.id().equals(b.id());
  }
}
