package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** One possible airing of one template: the passages that were on air, in order of time. */
public final class Candidate {
  /** Steps {@code from} (inclusive) to {@code to} of the template. */
  record Gap(int from, int to) {}

  private final List<Passage> passages;
  private final PathModel path;
  private final double sigmas;
  private final BitSet heard = new BitSet();
  private final List<Gap> gaps = new ArrayList<>();
  private final boolean hasHead;
  private final boolean hasTail;

  Candidate(List<Passage> passages, PathModel path, Parameters parameters) {
    this.passages = passages;
    this.path = path;
    sigmas = Significance.sigmas(passages);
    passages.forEach(passage -> heard.set(passage.from(), passage.to()));
    int edge = Steps.of(parameters.tolerances().edge());
    hasHead = soundingSteps(0, first().from()) <= edge;
    hasTail = soundingSteps(heard.length(), template().steps()) <= edge;
    for (int from = heard.nextClearBit(first().from()); from < heard.length(); ) {
      int to = heard.nextSetBit(from);
      // A hole where the template is silent is a shortened pause, not a gap.
      if (to - from >= Steps.of(parameters.tolerances().gap()) && soundingSteps(from, to) > edge) {
        gaps.add(new Gap(from, to));
      }
      from = heard.nextClearBit(to);
    }
  }

  public Template template() {
    return first().track().template();
  }

  public List<Passage> passages() {
    return passages;
  }

  public Passage first() {
    return passages.get(0);
  }

  public Passage last() {
    return passages.get(passages.size() - 1);
  }

  public boolean isInFlight() {
    return first().track().inFlight();
  }

  public boolean isComplete() {
    return hasHead && hasTail && gaps.isEmpty();
  }

  /** Whether a retrieval window followed any of it. */
  public boolean uses(long window) {
    return passages.stream().anyMatch(passage -> passage.track().window() == window);
  }

  /** Where it began, with any silence that the template begins with. */
  public double startFrame() {
    return hasHead ? first().track().timeOf(0) : first().fromFrame();
  }

  /** Where its first sound was heard. */
  double fromFrame() {
    return first().fromFrame();
  }

  double toFrame() {
    return last().toFrame();
  }

  /** Where it ends, or would have ended had it gone on. */
  double dueEndFrame() {
    return last().track().timeOf(template().steps());
  }

  boolean hasHead() {
    return hasHead;
  }

  boolean hasTail() {
    return hasTail;
  }

  /** The end of the furthest step heard. */
  int toStep() {
    return heard.length();
  }

  boolean wasHeard(int step) {
    return heard.get(step);
  }

  int heardSteps() {
    return heard.cardinality();
  }

  /** The length of its longest passage. */
  int longestSteps() {
    return passages.stream().mapToInt(Passage::steps).max().orElseThrow();
  }

  List<Gap> gaps() {
    return gaps;
  }

  PathModel path() {
    return path;
  }

  double sigmas() {
    return sigmas;
  }

  /** What its cuts and interruptions cost. */
  double cost(Parameters.Costs costs) {
    return costs.airing()
        + (hasHead ? 0 : costs.cut())
        + (hasTail ? 0 : costs.cut())
        + (passages.size() - 1) * costs.interruption();
  }

  /** How many frames of its passages lie in a stretch of the stream. */
  double overlap(double fromFrame, double toFrame) {
    return passages.stream().mapToDouble(passage -> passage.overlap(fromFrame, toFrame)).sum();
  }

  double overlap(Candidate other) {
    return other.passages.stream()
        .mapToDouble(passage -> overlap(passage.fromFrame(), passage.toFrame()))
        .sum();
  }

  double heardFrames() {
    return overlap(fromFrame(), toFrame());
  }

  private long soundingSteps(int from, int to) {
    AreaFingerprint print = first().cells().print();
    return IntStream.range(from, to).filter(step -> !print.isBlank(step)).count();
  }
}
