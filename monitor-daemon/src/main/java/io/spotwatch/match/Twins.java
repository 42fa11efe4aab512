package io.spotwatch.match;

import io.spotwatch.match.feature.BinaryAreas;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Whether two templates are copies of one recording. Frames fall on each copy differently, so on
 * air either may fit better by chance. Any word or bed that only one has makes them versions.
 */
final class Twins {
  /** So much more sound at an end would still leave an airing of the other complete. */
  private static final int EDGE_STEPS = Steps.of(0.25);

  /** The bands from 300 Hz up, which a copy keeps however it was made. */
  private static final long BANDS = -1L << (3 * BinaryAreas.BASS_BANDS);

  /** Copies agree this well in every stretch. */
  private static final double LEAST_AGREEMENT = 0.8;

  /** What a stretch may fall short by, in cells: less than a syllable has. */
  private static final double SHORTFALL_CELLS = 60;

  /**
   * A codec's noise falls with the sound, so a copy's pauses agree nearly as well. A bed's do not.
   */
  private static final double MOST_LOSS_IN_PAUSES = 0.07;

  private record Compared(int levelDb, int cells, int agreement) {}

  private Twins() {}

  /** If they are, how many frames later the sound lies in the other. */
  static OptionalInt shift(Template one, Template other) {
    AreaFingerprint first = one.fingerprint().areas();
    AreaFingerprint second = other.fingerprint().areas();
    int byHeads = second.firstSound() - first.firstSound();
    int byTails = second.endOfSound() - first.endOfSound();
    int least = (Math.max(byHeads, byTails) - EDGE_STEPS) * Steps.FRAMES_PER_STEP;
    int most = (Math.min(byHeads, byTails) + EDGE_STEPS) * Steps.FRAMES_PER_STEP;
    IntSummaryStatistics fitting =
        IntStream.rangeClosed(least, most)
            .filter(
                shift ->
                    one.kind() == other.kind()
                        && isIn(first, second, shift)
                        && isIn(second, first, -shift - 1))
            .summaryStatistics();
    return fitting.getCount() == 0
        ? OptionalInt.empty()
        : OptionalInt.of((int) Math.round(fitting.getAverage() + 0.25));
  }

  /** Whether all of one's sound is in the other, between so many frames later and one more. */
  private static boolean isIn(AreaFingerprint one, AreaFingerprint other, int shiftFrames) {
    double shortfall = 0;
    List<Compared> steps = new ArrayList<>();
    for (int step = one.firstSound() + EDGE_STEPS; step < one.endOfSound() - EDGE_STEPS; step++) {
      Compared compared = compare(one, step, other, step * Steps.FRAMES_PER_STEP + shiftFrames);
      shortfall = Math.max(0, shortfall + LEAST_AGREEMENT * compared.cells - compared.agreement);
      if (shortfall > SHORTFALL_CELLS) {
        return false;
      }
      if (!one.isBlank(step)) {
        steps.add(compared);
      }
    }
    steps.sort(Comparator.comparingInt(Compared::levelDb));
    int count = steps.size();
    return meanAgreement(steps.subList(count / 2, count))
            - meanAgreement(steps.subList(0, count / 10))
        <= MOST_LOSS_IN_PAUSES;
  }

  /**
   * The step falls anywhere between two of the other's frames, so only cells that they agree on
   * count.
   */
  private static Compared compare(AreaFingerprint one, int step, AreaFingerprint other, int frame) {
    int before = Math.max(0, Math.min(other.steps() * Steps.FRAMES_PER_STEP - 2, frame));
    long steady = ~(other.bitsOfFrame(before) ^ other.bitsOfFrame(before + 1));
    long cells =
        (one.audible(AreaFingerprint.UNALTERED, step) | one.fragile(step)) & BANDS & steady;
    long wrong = cells & (one.bits(AreaFingerprint.UNALTERED, step) ^ other.bitsOfFrame(before));
    return new Compared(
        one.levelDb(step), Long.bitCount(cells), Long.bitCount(cells) - 2 * Long.bitCount(wrong));
  }

  private static double meanAgreement(List<Compared> steps) {
    return (1.0 + steps.stream().mapToInt(Compared::agreement).sum())
        / (1 + steps.stream().mapToInt(Compared::cells).sum());
  }
}
