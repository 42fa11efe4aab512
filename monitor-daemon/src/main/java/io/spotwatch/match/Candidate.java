package io.spotwatch.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A possible airing: pieces of one template that follow each other in the template and on air. */
final class Candidate {
  /** The edges of neighbouring pieces may overlap by this much. */
  private static final double SEAM_SECONDS = 0.7;

  /** An edit that takes out less than this much of an average stretch only shortened a pause. */
  private static final double GAP_SECONDS = 0.6;

  /** Two windows that are this close have followed the very same audio. */
  private static final double SAME_COURSE_SECONDS = 0.1;

  private final List<Piece> pieces;
  private final Tally tally = new Tally();
  private final List<Stretch> gaps = new ArrayList<>();
  private int heardSteps;

  /** Takes at least one piece, in order. */
  Candidate(List<Piece> pieces) {
    this.pieces = pieces;
    Fingerprint print = template().fingerprint();
    double gapCells =
        GAP_SECONDS * Steps.PER_SECOND * print.cells(0, template().steps()) / template().steps();
    int heardTo = fromStep();
    for (Piece piece : pieces) {
      for (Stretch stretch : piece.heard()) {
        // What two pieces both heard is evidence only once.
        int from = Math.max(heardTo, stretch.from());
        if (from < stretch.to()) {
          piece.window().trace().sum(from, stretch.to(), tally);
          heardSteps += stretch.to() - from;
        }
        boolean seam = stretch.from() == piece.fromStep();
        if (stretch.from() > heardTo
            && (!seam || print.cells(heardTo, stretch.from()) > gapCells)) {
          gaps.add(new Stretch(heardTo, stretch.from()));
        }
        heardTo = Math.max(heardTo, stretch.to());
      }
    }
  }

  /** Joins pieces into as few candidates as their order allows, starting from the strongest. */
  static List<Candidate> join(List<Piece> pieces) {
    List<Piece> left = new ArrayList<>(pieces);
    left.sort(Comparator.comparingDouble(piece -> -piece.tally().weightedAgreement()));
    List<Candidate> candidates = new ArrayList<>();
    while (!left.isEmpty()) {
      List<Piece> chain = new ArrayList<>(List.of(left.remove(0)));
      double weakest = chain.get(0).tally().score() / 2;
      for (int i = 0; i < left.size(); i++) {
        int place = left.get(i).tally().score() >= weakest ? placeIn(chain, left.get(i)) : -1;
        if (place >= 0) {
          chain.add(place, left.remove(i));
          i = -1;
        }
      }
      candidates.add(new Candidate(chain));
    }
    return candidates;
  }

  private static int placeIn(List<Piece> chain, Piece piece) {
    for (int place = 0; place <= chain.size(); place++) {
      if ((place == 0 || followsOn(chain.get(place - 1), piece))
          && (place == chain.size() || followsOn(piece, chain.get(place)))) {
        return place;
      }
    }
    return -1;
  }

  /**
   * Whether {@code later} takes up the same template where {@code earlier} left off, or further on.
   */
  static boolean followsOn(Piece earlier, Piece later) {
    double pauseFrames = later.fromFrame() - earlier.toFrame();
    double skippedFrames = (later.fromStep() - earlier.toStep()) * (double) Steps.FRAMES_PER_STEP;
    double seam = Steps.frames(SEAM_SECONDS);
    // A window that picks up what another lost looks back, and may hear its end again.
    boolean isSameCourse =
        Math.abs(pauseFrames - skippedFrames) < Steps.frames(SAME_COURSE_SECONDS);
    return earlier.template().equals(later.template())
        && (isSameCourse || (pauseFrames > -seam && skippedFrames > -seam))
        && later.toStep() > earlier.toStep()
        && later.fromStep() > earlier.fromStep()
        && pauseFrames < Math.max(0, skippedFrames) + Steps.frames(3);
  }

  List<Piece> pieces() {
    return pieces;
  }

  Piece first() {
    return pieces.get(0);
  }

  Piece last() {
    return pieces.get(pieces.size() - 1);
  }

  Template template() {
    return first().template();
  }

  Tally tally() {
    return tally;
  }

  int fromStep() {
    return first().fromStep();
  }

  int toStep() {
    return last().toStep();
  }

  List<Stretch> gaps() {
    return gaps;
  }

  boolean isComplete() {
    return fromStep() == 0 && toStep() == template().steps() && gaps.isEmpty();
  }

  /** Where its sound begins, after any silence that opens the template. */
  double soundFromFrame() {
    int step = fromStep();
    while (step < first().toStep() - 1 && template().fingerprint().cells(step, step + 1) == 0) {
      step++;
    }
    return first().window().frameAt(step);
  }

  double soundToFrame() {
    int step = toStep();
    while (step > last().fromStep() + 1 && template().fingerprint().cells(step - 1, step) == 0) {
      step--;
    }
    return last().window().frameAt(step);
  }

  double heardFrames() {
    return heardSteps * (double) Steps.FRAMES_PER_STEP;
  }

  double proof() {
    int freedoms = pieces.stream().mapToInt(Piece::freedoms).sum();
    return isComplete()
        ? Proof.of(template().kind(), tally, heardSteps, freedoms)
        : Proof.ofPart(template().kind(), tally, heardSteps, freedoms);
  }

  /** How many frames its sound shares with a stretch of the stream; negative if they are apart. */
  double overlapFrames(double fromFrame, double toFrame) {
    return Math.min(soundToFrame(), toFrame) - Math.max(soundFromFrame(), fromFrame);
  }

  /** The overlap that a cross-fade or an uncertain edge can explain. */
  double toleratedFrames() {
    return Math.min(Steps.frames(2), (soundToFrame() - soundFromFrame()) / 4);
  }

  /** Whether the two cannot both have aired. */
  boolean conflictsWith(Candidate other) {
    return overlapFrames(other.soundFromFrame(), other.soundToFrame())
        > Math.min(toleratedFrames(), other.toleratedFrames());
  }
}
