package io.spotwatch.match.track;

import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Segments;
import io.spotwatch.match.spotter.Spotter;
import java.util.Optional;

/**
 * Follows one template through the stream. It opens where a spotter proposed it, looks back for the
 * airing's start, and then slides in step with the audio until the template ends or rule 2 gives
 * up.
 */
public final class RetrievalWindow {
  /** How far from its expected place a segment is looked for; misses widen this. */
  private static final int REACH_FRAMES = 2;

  private static final int MAX_REACH_FRAMES = 5;

  /** A hit this far above chance is accurate to half a frame. */
  private static final double EXACT_SIGMAS = 14;

  /** A segment with less to recognise than this share of the average is silence: never a miss. */
  private static final double QUIET_SHARE = 0.15;

  /** After a strong airing has ended, chance hits below this share must not keep it open. */
  private static final double FAINT_SHARE = 0.3;

  private static final double GOING_ON_SHARE = 0.7;

  /**
   * Where a window opens.
   *
   * @param frame where the template's {@code step} lies
   * @param span how many steps, ending at {@code step}, were scored to give {@code sigmas}
   */
  record Opening(
      Spotter spotter,
      Template template,
      int variant,
      int step,
      long frame,
      int span,
      double sigmas) {}

  private final long number;
  private final Spotter spotter;
  private final Template template;
  private final MatcherSettings settings;
  private final Segments segments;
  private final Alignment alignment;
  private final boolean inFlight;
  private final double quietCells;
  private final SegmentHits hits;
  private final MatchScore score = new MatchScore();
  private final AgreementPeak peak = new AgreementPeak(MAX_REACH_FRAMES);
  private int variant;
  private int next;
  private int misses;
  private double lastScore;
  private double bestScore;
  private double drift;
  private double dueFrame;
  private boolean confirmed;
  private double confirmedStartFrame;

  // Every proposal in a frame asks for the same recent score.
  private long scoredFrame = -1;
  private int scoredSteps;
  private double recentScore;

  /** Opens, and examines the segments before the opening back to {@code oldestFrame} at most. */
  RetrievalWindow(
      long number, Opening at, MatcherSettings settings, boolean inFlight, long oldestFrame) {
    this.number = number;
    this.settings = settings;
    this.inFlight = inFlight;
    spotter = at.spotter;
    template = at.template;
    variant = at.variant;
    segments = Segments.of(template, settings);
    hits = new SegmentHits(segments, settings);
    double speed = spotter.speed(variant);
    double half = at.span / 2.0;
    // A proposal that rests on a long span knows its place better than any one segment will.
    alignment =
        new Alignment(
            at.step - half,
            at.frame - half * Steps.FRAMES_PER_STEP / speed,
            speed,
            at.span > segments.length() ? weightOf(at.sigmas) : 1e-3);
    next = segments.firstEndingAfter(at.step - MAX_REACH_FRAMES / Steps.FRAMES_PER_STEP);
    quietCells =
        QUIET_SHARE
            * compare(0, template.steps(), variant, alignment.frameAt(0)).cells()
            * segments.length()
            / template.steps();
    for (int segment = next - 1; segment >= 0; segment--) {
      boolean isProposed = segments.start(segment) > at.step - at.span;
      if ((hasGivenUp() && !isProposed) || alignment.frameAt(segments.end(segment)) < oldestFrame) {
        break;
      }
      examine(segment);
    }
    misses = 0;
    drift = 0;
    schedule();
  }

  /**
   * Follows a template both ways from a place, through audio that has all arrived. Empty if no
   * segment is hit.
   */
  public static Optional<Track> follow(
      Spotter spotter,
      Template template,
      int variant,
      int step,
      long frame,
      MatcherSettings settings) {
    Opening opening = new Opening(spotter, template, variant, step, frame, 0, 0);
    RetrievalWindow window = new RetrievalWindow(0, opening, settings, true, 0);
    window.finish();
    return window.hits() == 0 ? Optional.empty() : Optional.of(window.track());
  }

  public long number() {
    return number;
  }

  public Template template() {
    return template;
  }

  /** Whether neither chance nor a shared bed explains what it has followed. */
  public boolean isConfirmed() {
    return confirmed;
  }

  /** Marks it as confirmed, with the frame at which the airing began. */
  public void confirm(double startFrame) {
    confirmed = true;
    confirmedStartFrame = startFrame;
  }

  public int hits() {
    return hits.count();
  }

  /**
   * Whether m of n consecutive segments have been hit. The segment now arriving counts as soon as
   * the part heard carries it over its threshold alone.
   */
  public boolean hasQuorum() {
    if (!hits.hasQuorum() && !isFinished() && hits.wouldHaveQuorumWith(next)) {
      return isHit(next, alignment.frameAt(segments.start(next)) + drift);
    }
    return hits.hasQuorum();
  }

  /** The start of the first hit segment, or of the segment now arriving if there is none. */
  public int firstStep() {
    return segments.start(hits() == 0 ? Math.min(next, segments.count() - 1) : hits.first());
  }

  /** Where the airing that it follows began, as far as is known. */
  public double startFrame() {
    return confirmed ? confirmedStartFrame : alignment.frameAt(firstStep());
  }

  /**
   * Up to where it has heard its template. A segment is hit even if the ad stops within it, so only
   * a strong one counts beyond its middle. There must be a hit.
   */
  public double heardUntilFrame() {
    boolean isGoingOn = lastScore() > GOING_ON_SHARE * bestScore && !isFinished();
    return isGoingOn ? dueFrame : hits.lastMiddleFrame();
  }

  /** What it has followed so far. There must be a hit. */
  public Track track() {
    alignment.preferNormalSpeed();
    return new Track(
        number,
        template,
        alignment.frameAt(0),
        alignment.framesPerStep(),
        hits.slipsFrom(alignment),
        firstStep(),
        segments.end(hits.last()),
        hits.hasQuorum(),
        inFlight);
  }

  /** Examines the segments that have fully arrived, and tells whether the last was hit. */
  boolean advance(long newestFrame) {
    boolean moved = false;
    while (!isFinished() && dueFrame <= newestFrame) {
      examineNext();
      moved = true;
    }
    return moved && misses == 0;
  }

  /** Finishes on the audio that there is. */
  void finish() {
    while (!isFinished()) {
      examineNext();
    }
  }

  boolean isFinished() {
    return next == segments.count() || hasGivenUp();
  }

  /** The score of the last segment examined; 0 if it was missed. */
  double lastScore() {
    return misses == 0 ? lastScore : 0;
  }

  /** Whether more audio could hardly change the outcome. */
  boolean isWindingDown(long newestFrame) {
    return misses >= 3 || alignment.frameAt(template.steps()) < newestFrame + Steps.frames(0.15);
  }

  /**
   * While segments are being missed, tries the M segments that equation 3 registers against the
   * newest audio. That finds the ad again after an edit has moved it.
   */
  void searchRegistered(long newestFrame, Spotter.Proposals proposals) {
    if (misses == 0 || !(confirmed || hits() >= settings.n())) {
      return;
    }
    int first = Math.max(0, next - settings.trailingSegments());
    int end = Math.min(segments.count(), first + settings.window());
    for (int segment = first; segment < end; segment++) {
      if (isHit(segment, newestFrame - (segments.length() - 1) * alignment.framesPerStep())) {
        proposals.consider(
            spotter, template, variant, segments.end(segment) - 1, newestFrame, Spotter.USUAL_SPAN);
      }
    }
  }

  /** How many frames off this window's course a step at a frame lies. */
  double distanceTo(int step, long frame) {
    return Math.abs(alignment.frameAt(step) + drift - frame);
  }

  /** The score of the last {@code steps} before a frame, along this window's course. */
  double recentScore(long frame, int steps) {
    if (frame != scoredFrame || steps != scoredSteps) {
      long step = Math.round((frame - alignment.frameAt(0) - drift) / alignment.framesPerStep());
      int to = (int) Math.min(template.steps(), step + 1);
      int from = Math.max(0, to - steps);
      scoredFrame = frame;
      scoredSteps = steps;
      recentScore = compare(from, to, variant, alignment.frameAt(from) + drift).value();
    }
    return recentScore;
  }

  /** Rule 2. Before the quorum, a window that can no longer reach it is given up sooner. */
  private boolean hasGivenUp() {
    int patience = settings.patienceSegments(template.kind());
    return misses >= (hits.hasQuorum() ? patience : Math.min(patience, settings.n()));
  }

  private void examineNext() {
    examine(next++);
    schedule();
  }

  private void schedule() {
    scoredFrame = -1;
    if (next < segments.count()) {
      dueFrame = alignment.frameAt(segments.end(next) - 1) + drift + reach();
    }
  }

  private int reach() {
    return Math.min(MAX_REACH_FRAMES, REACH_FRAMES + misses);
  }

  /** Looks for a segment near its expected place. */
  private void examine(int segment) {
    double expected = alignment.frameAt(segments.start(segment)) + drift;
    int reach = reach();
    for (int shift = -reach; shift <= reach; shift++) {
      peak.set(shift, compare(segment, variant, expected + shift).weightedAgreement());
    }
    int best = peak.bestShift(reach, score.spread());
    double found = expected + best;
    if (!isHit(segment, found)) {
      misses += score.cells() > quietCells || misses > 1 ? 1 : 0;
      return;
    }
    if (template.kind() == TemplateKind.SPOT && score.value() < FAINT_SHARE * bestScore) {
      misses++;
      return;
    }
    lastScore = score.value();
    bestScore = Math.max(lastScore, 0.9 * bestScore);
    // Comparing rounds each step to a whole frame, so the peak is measured from the rounded place.
    double frame =
        Math.rint(found + segments.length() / 2.0 * alignment.framesPerStep())
            + (Math.abs(best) < reach ? peak.offsetFrom(best) : 0);
    double weight = weightOf(score.sigmas());
    alignment.add(segments.middle(segment), frame, weight);
    // A faint hit's place is mostly noise, and moves the window less.
    double off = (frame - alignment.frameAt(segments.middle(segment))) * Math.min(1, 8 * weight);
    hits.add(segment, alignment.frameAt(segments.middle(segment)) + off);
    drift = off / 2;
    misses = 0;
    // The pitch is found early, and after that only checked now and then.
    if (variant < spotter.pitches() && (hits() <= 4 || segment % 8 == 0)) {
      tune(segment, found);
    }
  }

  /** Moves to a neighbouring pitch that fits clearly better. */
  private void tune(int segment, double frame) {
    double best = lastScore + score.spread() / score.weightedAgreement() * lastScore;
    int current = variant;
    int last = Math.min(spotter.pitches() - 1, current + 1);
    for (int other = Math.max(0, current - 1); other <= last; other++) {
      if (other != current && compare(segment, other, frame).value() > best) {
        best = score.value();
        variant = other;
        alignment.expect(spotter.speed(other));
      }
    }
  }

  private static double weightOf(double sigmas) {
    return Math.min(1, sigmas * sigmas / (EXACT_SIGMAS * EXACT_SIGMAS));
  }

  private boolean isHit(int segment, double frame) {
    compare(segment, variant, frame);
    return spotter.isHit(
        template.fingerprint(), segments.start(segment), segments.end(segment), score);
  }

  private MatchScore compare(int segment, int variant, double frame) {
    return compare(segments.start(segment), segments.end(segment), variant, frame);
  }

  private MatchScore compare(int from, int to, int variant, double frame) {
    spotter.compare(
        template.fingerprint(), variant, from, to, frame, alignment.framesPerStep(), score.clear());
    return score;
  }
}
