package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Chooses among candidates that compete for the same audio: the set that explains the most of it
 * without overlapping (weighted interval scheduling). All are weighed on the best candidate's path,
 * so a version whose quiet bed is missing from a clean signal pays for it.
 */
final class CandidateComparator {
  /** Evidence is compared a third of a second at a time. */
  private static final int BLOCK_FRAMES = 16;

  /** A difference in evidence must exceed this many standard deviations plus a cut's cost. */
  private static final double DIFFERENCE_SIGMAS = 2;

  /** One candidate's evidence, block by block. */
  private static final class Blocks {
    /** The share of each block that was heard. */
    final float[] heard;

    final float[] clear;
    final float[] underTalk;

    Blocks(int count) {
      heard = new float[count];
      clear = new float[count];
      underTalk = new float[count];
    }
  }

  /** A candidate's evidence in each block once talk is allowed for, and the share of it heard. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Weighed(float[] evidence, float[] heard) {}

  private final List<Candidate> candidates;
  private final Function<Template, List<Template>> twins;
  private final Parameters parameters;
  private final double firstFrame;
  private final Map<Candidate, Weighed> weighed = new HashMap<>();

  /** For each block, the most evidence that any candidate has. */
  private final float[] best;

  private CandidateComparator(
      List<Candidate> rivals, Function<Template, List<Template>> twins, Parameters parameters) {
    this.twins = twins;
    this.parameters = parameters;
    candidates = rivals.stream().sorted(Comparator.comparingDouble(Candidate::toFrame)).toList();
    firstFrame = rivals.stream().mapToDouble(Candidate::fromFrame).min().orElseThrow();
    double lastFrame = candidates.get(candidates.size() - 1).toFrame();
    best = new float[(int) ((lastFrame - firstFrame) / BLOCK_FRAMES) + 1];
    for (TemplateKind kind : rivals.size() > 1 ? TemplateKind.values() : new TemplateKind[0]) {
      weigh(rivals.stream().filter(rival -> rival.template().kind() == kind).toList());
    }
  }

  /** The verdicts, in order of time. */
  static List<Verdict> choose(
      List<Candidate> candidates, Function<Template, List<Template>> twins, Parameters parameters) {
    List<Verdict> verdicts = new ArrayList<>();
    List<Candidate> rivals = new ArrayList<>();
    double until = Double.NEGATIVE_INFINITY;
    for (Candidate next :
        candidates.stream().sorted(Comparator.comparingDouble(Candidate::fromFrame)).toList()) {
      if (!rivals.isEmpty() && next.fromFrame() >= until) {
        verdicts.addAll(new CandidateComparator(rivals, twins, parameters).verdicts());
        rivals.clear();
      }
      rivals.add(next);
      until = Math.max(until, next.toFrame());
    }
    if (!rivals.isEmpty()) {
      verdicts.addAll(new CandidateComparator(rivals, twins, parameters).verdicts());
    }
    return verdicts;
  }

  /** Whether two stretches overlap by more than the edges of consecutive ads can. */
  static boolean compete(double overlapFrames, double shorterFrames, Parameters parameters) {
    return overlapFrames > Math.min(Steps.frames(parameters.tolerances().gap()), shorterFrames / 2);
  }

  private List<Verdict> verdicts() {
    return (candidates.size() == 1 ? candidates : schedule()).stream().map(this::verdict).toList();
  }

  private List<Candidate> schedule() {
    int count = candidates.size();
    // For each prefix of the candidates: its best total, and how many of them end before its last
    // one starts.
    double[] totals = new double[count + 1];
    int[] earlier = new int[count + 1];
    for (int last = 1; last <= count; last++) {
      Candidate candidate = candidates.get(last - 1);
      while (earlier[last] < last - 1 && precedes(candidates.get(earlier[last]), candidate)) {
        earlier[last]++;
      }
      // Every candidate is significant, so its weight stays positive whatever its costs.
      totals[last] =
          Math.max(totals[last - 1], totals[earlier[last]] + Math.max(1e-3, weight(candidate)));
    }
    List<Candidate> chosen = new ArrayList<>();
    for (int last = count; last > 0; ) {
      boolean isChosen = totals[last] > totals[last - 1];
      if (isChosen) {
        chosen.add(0, candidates.get(last - 1));
      }
      last = isChosen ? earlier[last] : last - 1;
    }
    return chosen;
  }

  private boolean precedes(Candidate earlier, Candidate later) {
    double shorter = Math.min(earlier.heardFrames(), later.heardFrames());
    return !compete(earlier.toFrame() - later.fromFrame(), shorter, parameters);
  }

  /**
   * A candidate's evidence less its costs. A block within {@code alignmentLoss} of the best counts
   * as the best, since sub-frame misalignment alone can explain the difference.
   */
  private double weight(Candidate candidate) {
    float[] blocks = evidenceOf(candidate);
    float[] shares = Objects.requireNonNull(weighed.get(candidate)).heard;
    double weight = -candidate.cost(parameters.costs());
    for (int block = 0; block < best.length; block++) {
      double most = best[block] * Math.min(1, shares[block]);
      weight +=
          Math.min(
              Math.max(most, blocks[block]), blocks[block] + parameters.alignmentLoss() * most);
    }
    return weight;
  }

  private Verdict verdict(Candidate chosen) {
    List<Candidate> rivals =
        candidates.stream()
            .filter(other -> !other.template().isSameAd(chosen.template()))
            .filter(
                other ->
                    compete(
                        chosen.overlap(other),
                        Math.min(chosen.heardFrames(), other.heardFrames()),
                        parameters))
            .toList();
    List<Candidate> tied = new ArrayList<>(List.of(chosen));
    rivals.stream()
        .filter(rival -> areTwins(chosen, rival) || isTie(chosen, rival))
        .forEach(tied::add);
    // Break ties by completeness, then flight, then weight, then id.
    tied.sort(
        Comparator.comparing((Candidate one) -> !one.isComplete())
            .thenComparing(one -> !one.isInFlight())
            .thenComparingLong(
                one ->
                    areTwins(chosen, one)
                        ? 0
                        : (long) ((weight(chosen) - weight(one)) / parameters.costs().cut()))
            .thenComparing(one -> one.template().id()));
    Candidate winner = tied.get(0);
    List<Candidate> alternatives =
        tied.stream().skip(1).filter(one -> one.isComplete() == winner.isComplete()).toList();
    double shared =
        rivals.stream()
            .filter(rival -> !areTwins(chosen, rival))
            .mapToDouble(chosen::overlap)
            .max()
            .orElse(0);
    List<Candidate> all = new ArrayList<>(rivals);
    all.add(chosen);
    return new Verdict(
        winner,
        alternatives,
        Stream.concat(Stream.of(winner), alternatives.stream())
            .flatMap(one -> twins.apply(one.template()).stream())
            .toList(),
        all,
        chosen.heardSteps() * Steps.FRAMES_PER_STEP - shared);
  }

  private boolean areTwins(Candidate one, Candidate other) {
    return twins.apply(one.template()).stream().anyMatch(other.template()::isSameAd);
  }

  private boolean isTie(Candidate chosen, Candidate rival) {
    float[] ours = evidenceOf(chosen);
    float[] theirs = evidenceOf(rival);
    // Two complete versions may differ only in holes too brief to be gaps, so their costs count.
    boolean areComplete = chosen.isComplete() && rival.isComplete();
    double lead =
        areComplete ? rival.cost(parameters.costs()) - chosen.cost(parameters.costs()) : 0;
    double variance = 0;
    for (int block = 0; block < best.length; block++) {
      double difference = ours[block] - theirs[block];
      double most = Math.max(Math.abs(ours[block]), Math.abs(theirs[block]));
      double excess = Math.max(0, Math.abs(difference) - parameters.alignmentLoss() * most);
      lead += Math.copySign(excess, difference);
      // A log-likelihood ratio's variance is twice its mean, which caps each block's share.
      variance += Math.min(excess * excess, 2 * most);
    }
    return Math.abs(lead) < parameters.costs().cut() + DIFFERENCE_SIGMAS * Math.sqrt(variance);
  }

  private float[] evidenceOf(Candidate candidate) {
    return Objects.requireNonNull(weighed.get(candidate)).evidence;
  }

  /**
   * Scores all rivals on the clearest one's path. In blocks where that one has no talk over it, the
   * others may not use their under-talk likelihood either.
   */
  private void weigh(List<Candidate> rivals) {
    Candidate clearest =
        rivals.stream()
            .max(
                Comparator.comparingDouble(
                    one -> one.sigmas() * Math.pow(one.path().agreement(), 2)))
            .orElse(null);
    if (clearest == null) {
      return;
    }
    Blocks standard = blocks(clearest, clearest.path());
    for (Candidate rival : rivals) {
      Blocks own = rival.equals(clearest) ? standard : blocks(rival, clearest.path());
      float[] blocks = new float[best.length];
      for (int block = 0; block < best.length; block++) {
        boolean wasClear =
            standard.heard[block] > 0 && standard.clear[block] >= standard.underTalk[block];
        blocks[block] =
            wasClear ? own.clear[block] : Math.max(own.clear[block], own.underTalk[block]);
        best[block] = Math.max(best[block], blocks[block]);
      }
      weighed.put(rival, new Weighed(blocks, own.heard));
    }
  }

  private Blocks blocks(Candidate candidate, PathModel path) {
    Blocks blocks = new Blocks(best.length);
    for (Passage passage : candidate.passages()) {
      StepLikelihood steps = new StepLikelihood(passage.cells(), path, parameters);
      for (int step = passage.from(); step < passage.to(); step++) {
        // Rivals' steps need not coincide, so each is shared between its frames.
        for (int part = 0; part < Steps.FRAMES_PER_STEP; part++) {
          double frame = passage.track().timeOf(step) + part - firstFrame;
          int block = Math.max(0, Math.min(best.length - 1, (int) (frame / BLOCK_FRAMES)));
          blocks.heard[block] += 1f / BLOCK_FRAMES;
          blocks.clear[block] += steps.clear[step] / Steps.FRAMES_PER_STEP;
          blocks.underTalk[block] += steps.underTalk[step] / Steps.FRAMES_PER_STEP;
        }
      }
    }
    return blocks;
  }
}
