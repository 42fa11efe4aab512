package io.spotwatch.match;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Follows one template through the stream. It opens where a spotter proposed it, looks back for the
 * airing's start, and then slides in step with the audio until the template ends or rule 2 gives
 * up.
 */
final class RetrievalWindow {
  /** How far from its expected place a segment is looked for; misses widen this. */
  private static final int REACH_FRAMES = 2;

  private static final int MAX_REACH_FRAMES = 5;
  private static final double SHIFT_SIGMAS = 1;

  /** A segment with less to recognise than this share of the average is silence: never a miss. */
  private static final double QUIET_SHARE = 0.15;

  private static final double FAINT_SHARE = 0.3;

  private final Spotter spotter;
  private final Template template;
  private final MatcherSettings settings;
  private final Segments segments;
  private final Alignment alignment;
  private final Trace trace;
  private final boolean reportable;
  private final float quietCells;
  private final BitSet spotted = new BitSet();
  private final Tally tally = new Tally();
  private final float[] agreements = new float[2 * MAX_REACH_FRAMES + 1];
  private int variant;
  private int next;
  private int misses;
  private double lastScore;
  private double bestScore;
  private double drift;
  private double dueFrame;
  private boolean hasQuorum;

  // Every proposal in a frame asks for the same recent score.
  private long scoredFrame = -1;
  private int scoredSteps;
  private double recentScore;

  private @Nullable Response response;

  /** Opens with the template's {@code step} at {@code frame}, the stream's newest. */
  RetrievalWindow(
      Spotter spotter,
      Template template,
      MatcherSettings settings,
      int variant,
      int step,
      long frame,
      boolean reportable) {
    this.spotter = spotter;
    this.template = template;
    this.settings = settings;
    this.variant = variant;
    this.reportable = reportable;
    segments = Segments.of(template, settings);
    alignment = new Alignment(step, (double) frame, spotter.speed(variant));
    next = segments.firstEndingAfter(step - MAX_REACH_FRAMES / Steps.FRAMES_PER_STEP);
    trace = new Trace(next == 0 ? 0 : segments.end(next - 1), frame);
    quietCells =
        (float)
            (QUIET_SHARE
                * template.fingerprint().cells(0, template.steps())
                * segments.length()
                / template.steps());
  }

  /** Examines the segments before the opening, back to {@code oldestFrame} at most. */
  void lookBack(long oldestFrame) {
    for (int segment = next - 1; segment >= 0 && !hasGivenUp(); segment--) {
      if (alignment.frameAt(segments.end(segment)) < oldestFrame) {
        break;
      }
      double frame = examine(segment);
      for (int step = trace.from() - 1; step >= segments.start(segment); step--) {
        record(step, segment, frame);
      }
    }
    misses = 0;
    drift = 0;
    schedule();
  }

  /** Examines the segments that have fully arrived, and tells whether there were any. */
  boolean advance(long newestFrame) {
    boolean moved = false;
    while (!isFinished() && dueFrame <= newestFrame) {
      examineNext();
      moved = true;
    }
    return moved;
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

  /** Whether its last two seconds have the template's lead; a cheap test before a full hearing. */
  boolean isPromising() {
    trace.sum(trace.to() - (int) (2 * Steps.PER_SECOND), trace.to(), tally.clear());
    return misses == 0
        && (template.kind() == Template.Kind.MUSIC
            || tally.leadCells == 0
            || tally.leadScore() > 0.6 * leastLeadScore());
  }

  /** Whether more audio could hardly change the outcome. */
  boolean isWindingDown(long newestFrame) {
    return misses >= 3 || frameAt(template.steps()) < newestFrame + Steps.frames(0.15);
  }

  /**
   * Whether m of n consecutive segments have been spotted. The segment now arriving counts as soon
   * as the part heard carries it over its threshold alone.
   */
  boolean hasQuorum() {
    if (!hasQuorum && !isFinished() && spottedAmongLastN(next) == quorum() - 1) {
      compare(next, variant, alignment.frameAt(segments.start(next)) + drift);
      return spotter.spots(template.fingerprint(), segments.start(next), segments.end(next), tally);
    }
    return hasQuorum;
  }

  /**
   * While segments are being missed, tries the M segments that equation 3 registers against the
   * newest audio. That finds the ad again after an edit has moved it.
   */
  void searchRegistered(long newestFrame, Spotter.Proposals proposals) {
    if (misses == 0 || response == null) {
      return;
    }
    int first = Math.max(0, next - settings.trailingSegments());
    for (int segment = first;
        segment < Math.min(segments.count(), first + settings.window());
        segment++) {
      compare(segment, variant, newestFrame - (segments.length() - 1) * alignment.framesPerStep());
      if (spotter.spots(
          template.fingerprint(), segments.start(segment), segments.end(segment), tally)) {
        proposals.consider(spotter, template, variant, segments.end(segment) - 1);
      }
    }
  }

  /** How many frames off this window's course a step at a frame lies. */
  double distanceTo(int step, long frame) {
    return Math.abs(alignment.frameAt(step) + drift - frame);
  }

  /** The score of the last {@code steps} before a frame, along this window's course. */
  double recentScore(long frame, int steps) {
    if (frame == scoredFrame && steps == scoredSteps) {
      return recentScore;
    }
    int to =
        (int)
            Math.min(
                template.steps(),
                Math.round((frame - alignment.frameAt(0) - drift) / framesPerStep()) + 1);
    int from = Math.max(0, to - steps);
    spotter.compare(
        template.fingerprint(),
        variant,
        from,
        to,
        alignment.frameAt(from) + drift,
        framesPerStep(),
        tally.clear());
    scoredFrame = frame;
    scoredSteps = steps;
    recentScore = tally.score();
    return recentScore;
  }

  /** The stream frame of a step: on the line, unless the audio itself wandered from it. */
  double frameAt(int step) {
    double onLine = alignment.frameAt(step);
    boolean recorded = step >= trace.from() && step <= trace.to() && trace.to() > trace.from();
    return recorded && Math.abs(trace.frameAt(step) - onLine) > MAX_REACH_FRAMES
        ? trace.frameAt(step)
        : onLine;
  }

  /** Whether it follows the template at another speed or pitch than its own. */
  boolean isAltered() {
    return spotter.speed(variant) != 1
        || Math.abs(framesPerStep() / Steps.FRAMES_PER_STEP - 1) > 0.005;
  }

  double framesPerStep() {
    return alignment.framesPerStep();
  }

  /** The start of the first spotted segment, or of the segment now arriving if there is none. */
  int firstStep() {
    return segments.start(
        spotted.isEmpty() ? Math.min(next, segments.count() - 1) : spotted.nextSetBit(0));
  }

  /** The end of the last spotted segment. There must be one. */
  int lastStep() {
    return segments.end(spotted.length() - 1);
  }

  int spots() {
    return spotted.cardinality();
  }

  Tally spottedTally() {
    Tally sum = new Tally();
    int counted = 0;
    for (int segment = spotted.nextSetBit(0);
        segment >= 0;
        segment = spotted.nextSetBit(segment + 1)) {
      trace.sum(Math.max(counted, segments.start(segment)), segments.end(segment), sum);
      counted = segments.end(segment);
    }
    return sum;
  }

  double leastLeadScore() {
    return spotter.leastLeadScore();
  }

  Template template() {
    return template;
  }

  Trace trace() {
    return trace;
  }

  /** Whether the template is in its flight here. */
  boolean isReportable() {
    return reportable;
  }

  @Nullable Response response() {
    return response;
  }

  void join(Response response) {
    this.response = response;
  }

  /** Rule 2. Before the quorum, a window that can no longer reach it is given up sooner. */
  private boolean hasGivenUp() {
    int patience = settings.patienceSegments(template.kind());
    return misses >= (hasQuorum ? patience : Math.min(patience, settings.n()));
  }

  private int quorum() {
    return Math.min(settings.m(), segments.count());
  }

  private int spottedAmongLastN(int last) {
    int count = 0;
    for (int segment = Math.max(0, last - settings.n() + 1); segment <= last; segment++) {
      count += spotted.get(segment) ? 1 : 0;
    }
    return count;
  }

  private void examineNext() {
    double frame = examine(next);
    for (int step = trace.to(); step < segments.end(next); step++) {
      record(step, next, frame);
    }
    next++;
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

  /** Looks for a segment near its expected place, and returns the frame where it starts. */
  private double examine(int segment) {
    double expected = alignment.frameAt(segments.start(segment)) + drift;
    int reach = reach();
    int best = reach;
    for (int shift = 0; shift <= 2 * reach; shift++) {
      agreements[shift] = compare(segment, variant, expected + shift - reach).weightedAgreement();
    }
    // Leaving the line has a price, or the window would bend to fit any similar speech.
    double price = SHIFT_SIGMAS * tally.spread();
    for (int shift = 0; shift <= 2 * reach; shift++) {
      if (agreements[shift] - price * Math.abs(shift - reach)
          > agreements[best] - price * Math.abs(best - reach)) {
        best = shift;
      }
    }
    double found = expected + best - reach;
    if (!spotter.spots(
        template.fingerprint(),
        segments.start(segment),
        segments.end(segment),
        compare(segment, variant, found))) {
      misses += tally.cells > quietCells || misses > 1 ? 1 : 0;
      return expected;
    }
    if (template.kind() == Template.Kind.SPOT && tally.score() < FAINT_SHARE * bestScore) {
      // After a strong airing has ended, chance spots must not keep its window open.
      misses++;
      return expected;
    }
    bestScore = Math.max(tally.score(), 0.9 * bestScore);
    double sigmas = tally.sigmas();
    double half = segments.length() / 2.0;
    // Comparing rounds each step to a whole frame, so the peak is measured from the rounded place.
    double middle =
        Math.rint(found + half * framesPerStep())
            + (best > 0 && best < 2 * reach ? peakOffset(best) : 0);
    alignment.add(segments.start(segment) + half, middle, Math.min(1, sigmas * sigmas / 200));
    drift = (middle - alignment.frameAt(segments.start(segment) + half)) / 2;
    spotted.set(segment);
    misses = 0;
    for (int last = segment; last < segment + settings.n() && !hasQuorum; last++) {
      hasQuorum = spottedAmongLastN(last) >= quorum();
    }
    lastScore = tally.score();
    // The pitch is found early, and after that only checked now and then.
    if (spots() <= 4 || segment % 8 == 0) {
      tune(segment, found);
    }
    return found;
  }

  /** Where between frames the best shift lies, by a parabola through it and its neighbours. */
  private double peakOffset(int best) {
    double curvature = 2 * agreements[best] - agreements[best - 1] - agreements[best + 1];
    double offset =
        curvature <= 0 ? 0 : (agreements[best + 1] - agreements[best - 1]) / (2 * curvature);
    return Math.max(-1, Math.min(1, offset));
  }

  /** Moves to a neighbouring pitch that fits clearly better. */
  private void tune(int segment, double frame) {
    double best = tally.score() + 0.04;
    int current = variant;
    for (int other = Math.max(0, current - 1);
        other <= Math.min(spotter.variants() - 1, current + 1);
        other++) {
      if (other != current && compare(segment, other, frame).score() > best) {
        best = tally.score();
        variant = other;
        alignment.expect(spotter.speed(other));
      }
    }
  }

  private Tally compare(int segment, int variant, double frame) {
    spotter.compare(
        template.fingerprint(),
        variant,
        segments.start(segment),
        segments.end(segment),
        frame,
        framesPerStep(),
        tally.clear());
    return tally;
  }

  private void record(int step, int segment, double segmentFrame) {
    double frame = segmentFrame + (step - segments.start(segment)) * framesPerStep();
    spotter.compare(template.fingerprint(), variant, step, step + 1, frame, 0, tally.clear());
    trace.put(step, frame, tally);
  }
}
