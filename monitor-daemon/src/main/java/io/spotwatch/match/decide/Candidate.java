package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One possible airing of one template: the passages that were on air, in order of time. */
public final class Candidate {
  /** Steps {@code from} (inclusive) to {@code to} of the template. */
  record Gap(int from, int to) {}

  private final List<Passage> passages;
  private final PathModel path;
  private final double sigmas;
  private final Parameters parameters;
  private final @Nullable Odds odds;
  private final BitSet heard = new BitSet();
  private final List<Gap> gaps = new ArrayList<>();
  private final boolean hasHead;
  private final boolean hasTail;

  Candidate(List<Passage> passages, PathModel path, Parameters parameters) {
    this(passages, path, parameters, Significance.sigmas(passages), null);
  }

  private Candidate(
      List<Passage> passages,
      PathModel path,
      Parameters parameters,
      double sigmas,
      @Nullable Odds odds) {
    this.passages = passages;
    this.path = path;
    this.parameters = parameters;
    this.sigmas = sigmas;
    this.odds = odds;
    passages.forEach(passage -> heard.set(passage.from(), passage.to()));
    int edge = Steps.of(parameters.tolerances().edge());
    hasHead = soundingSteps(0, first().from()) <= edge;
    hasTail = soundingSteps(heard.length(), template().steps()) <= edge;
    for (int from = heard.nextClearBit(fromStep()); from < heard.length(); ) {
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

  /** The earliest step heard. */
  int fromStep() {
    return heard.nextSetBit(0);
  }

  /** The end of the furthest step heard. */
  int toStep() {
    return heard.length();
  }

  BitSet heard() {
    return heard;
  }

  int heardSteps() {
    return heard.cardinality();
  }

  Passage longest() {
    return Collections.max(passages, Comparator.comparingInt(Passage::steps));
  }

  /** What the judge has said of it. */
  Odds odds() {
    return Objects.requireNonNull(odds);
  }

  Candidate with(Odds judged) {
    return new Candidate(passages, path, parameters, sigmas, judged);
  }

  /** With its ends and its holes filled in, as far as the stream holds them along its tracks. */
  Candidate filled() {
    List<Passage> whole = new ArrayList<>();
    for (Passage passage : passages) {
      int from = whole.isEmpty() ? passage.cells().from() : passage.from();
      if (!whole.isEmpty() && whole.get(whole.size() - 1).cells().equals(passage.cells())) {
        from = whole.remove(whole.size() - 1).from();
      }
      whole.add(
          new Passage(
              passage.cells(), from, passage.equals(last()) ? passage.cells().to() : passage.to()));
    }
    Candidate filled = new Candidate(whole, path, parameters, sigmas, odds);
    return filled.isComplete() ? filled : this;
  }

  /** Less a stretch of one of its passages. */
  Candidate without(Passage stretch) {
    List<Passage> rest = new ArrayList<>();
    for (Passage passage : passages) {
      if (passage.cells().equals(stretch.cells())
          && passage.from() <= stretch.from()
          && stretch.to() <= passage.to()) {
        rest.add(new Passage(passage.cells(), passage.from(), stretch.from()));
        rest.add(new Passage(passage.cells(), stretch.to(), passage.to()));
      } else {
        rest.add(passage);
      }
    }
    rest.removeIf(passage -> passage.steps() == 0);
    return rest.isEmpty() ? this : new Candidate(rest, path, parameters, sigmas, odds);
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
