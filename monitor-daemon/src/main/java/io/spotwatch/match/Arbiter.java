package io.spotwatch.match;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Turns the pieces that windows leave into airings, one for each stretch of audio. A verdict waits
 * only while a window that could overturn or extend it is open.
 */
final class Arbiter {
  /** Weaker pieces are not worth keeping even as part of an edited airing. */
  private static final double PIECE_PROOF = 3;

  /** An airing and the candidates that fit its audio as well. */
  record Verdict(Candidate winner, List<Candidate> equals) {}

  private final MatcherSettings settings;
  private final List<Piece> pending = new ArrayList<>();
  private final List<Candidate> decided = new ArrayList<>();

  Arbiter(MatcherSettings settings) {
    this.settings = settings;
  }

  void add(RetrievalWindow finished) {
    Piece piece = finished.spots() == 0 ? null : Piece.of(finished);
    if (piece != null && piece.proof() >= PIECE_PROOF) {
      pending.add(piece);
    }
  }

  List<Piece> pending() {
    return pending;
  }

  /** Whether most of a piece is audio that already has its verdict. */
  boolean hasDecided(Piece piece) {
    return decided.stream()
        .anyMatch(
            airing ->
                airing.overlapFrames(piece.fromFrame(), piece.toFrame())
                    > (piece.toFrame() - piece.fromFrame()) / 2);
  }

  /** Returns the verdicts that the open windows can no longer change, in order of airing. */
  List<Verdict> decide(List<RetrievalWindow> open) {
    List<Verdict> verdicts = new ArrayList<>();
    while (decideOne(open, verdicts)) {
      // Each verdict may free or doom the candidates around it.
    }
    verdicts.sort(Comparator.comparingDouble(verdict -> verdict.winner.first().fromFrame()));
    return verdicts;
  }

  /** Drops the airings that no window opened from now on, nor any still open, can concern. */
  void forget(long newestFrame, List<RetrievalWindow> open) {
    decided.removeIf(
        airing -> {
          double unheardFrames =
              (airing.template().steps() - airing.toStep()) * (double) Steps.FRAMES_PER_STEP;
          double horizon = airing.last().toFrame() + unheardFrames;
          return horizon + Steps.HISTORY_FRAMES < newestFrame
              && pending.stream().allMatch(piece -> piece.fromFrame() > horizon)
              && open.stream().allMatch(window -> window.frameAt(window.firstStep()) > horizon);
        });
  }

  private boolean decideOne(List<RetrievalWindow> open, List<Verdict> verdicts) {
    List<Candidate> candidates = Candidate.join(pending);
    List<Candidate> contenders = new ArrayList<>();
    for (Candidate candidate : candidates) {
      if (yieldToDecided(candidate)) {
        return true;
      }
      if (isAiring(candidate)) {
        contenders.add(candidate);
      }
    }
    for (Candidate candidate : candidates) {
      // What is too little to be an airing may still show that a snippet is not one ad's own.
      if (!contenders.contains(candidate)
          && contenders.stream()
              .noneMatch(other -> isSnippet(other) && other.conflictsWith(candidate))
          && !isContested(candidate, open)) {
        return pending.removeAll(candidate.pieces());
      }
    }
    contenders.sort(Comparator.comparingDouble(candidate -> candidate.first().fromFrame()));
    for (Candidate earliest : contenders) {
      Candidate winner = earliest;
      for (Candidate challenger : contenders) {
        if (!challenger.equals(winner)
            && challenger.conflictsWith(winner)
            && beats(challenger, winner)) {
          winner = challenger;
        }
      }
      if (!isContested(winner, open)) {
        settle(winner, candidates, verdicts);
        return true;
      }
    }
    return false;
  }

  private void settle(Candidate winner, List<Candidate> candidates, List<Verdict> verdicts) {
    List<Candidate> equals =
        candidates.stream()
            .filter(other -> !other.template().id().equals(winner.template().id()))
            .filter(other -> isAiring(other) || isSnippet(winner))
            .filter(
                other -> other.conflictsWith(winner) && other.isComplete() == winner.isComplete())
            .filter(other -> Duel.compare(winner, other) == 0)
            .toList();
    pending.removeAll(winner.pieces());
    decided.add(winner);
    // A sonic logo that several ads share is no proof of any of them.
    boolean onlySharedSnippet = !equals.isEmpty() && isSnippet(winner);
    if (!onlySharedSnippet && winner.first().window().isReportable()) {
      verdicts.add(new Verdict(winner, equals));
    }
  }

  private boolean isSnippet(Candidate candidate) {
    return !candidate.isComplete()
        && candidate.heardFrames() < 2 * Steps.frames(settings.minAirtime());
  }

  private boolean isAiring(Candidate candidate) {
    return candidate.proof() >= (candidate.isComplete() ? Proof.ENOUGH : Proof.ENOUGH_FOR_A_PART)
        && (candidate.isComplete()
            || candidate.heardFrames() >= Steps.frames(settings.minAirtime()))
        && candidate.pieces().stream().anyMatch(piece -> piece.window().hasQuorum());
  }

  /** Whether an open window overlaps a candidate, or may turn out to be its next piece. */
  private static boolean isContested(Candidate candidate, List<RetrievalWindow> open) {
    for (RetrievalWindow window : open) {
      if (window.spots() == 0) {
        continue;
      }
      Piece rival = Piece.of(window);
      if (rival != null
          && rival.proof() >= PIECE_PROOF
          && !isEcho(rival, candidate)
          && (Candidate.followsOn(candidate.last(), rival)
              || candidate.overlapFrames(rival.fromFrame(), rival.toFrame())
                  > candidate.toleratedFrames())) {
        return true;
      }
    }
    return false;
  }

  /**
   * Music repeats itself, but no other offset into a template beats the whole of it heard better.
   */
  private static boolean isEcho(Piece rival, Candidate candidate) {
    return candidate.isComplete()
        && rival.template().equals(candidate.template())
        && rival.tally().score() < candidate.tally().score();
  }

  /** Removes what an earlier verdict has accounted for, and tells whether there was any. */
  private boolean yieldToDecided(Candidate candidate) {
    for (Candidate airing : decided) {
      double overlap = candidate.overlapFrames(airing.soundFromFrame(), airing.soundToFrame());
      // The rest of an airing that was given up during a long interruption is not a second airing.
      if (resumes(airing, candidate)
          || overlap > (candidate.soundToFrame() - candidate.soundFromFrame()) / 2) {
        return pending.removeAll(candidate.pieces());
      }
      if (overlap > candidate.toleratedFrames()) {
        boolean keepsTail =
            candidate.soundToFrame() - airing.soundToFrame()
                > airing.soundFromFrame() - candidate.soundFromFrame();
        pending.removeAll(candidate.pieces());
        for (Piece piece : candidate.pieces()) {
          Piece rest =
              keepsTail
                  ? piece.within(airing.soundToFrame(), piece.toFrame())
                  : piece.within(piece.fromFrame(), airing.soundFromFrame());
          if (rest != null) {
            pending.add(rest);
          }
        }
        return true;
      }
    }
    return false;
  }

  private static boolean resumes(Candidate airing, Candidate candidate) {
    return Candidate.followsOn(airing.last(), candidate.first());
  }

  private static boolean beats(Candidate challenger, Candidate holder) {
    int byAudio = Duel.compare(challenger, holder);
    if (byAudio != 0) {
      return byAudio > 0;
    }
    if (challenger.isComplete() != holder.isComplete()) {
      return challenger.isComplete();
    }
    if (challenger.first().window().isReportable() != holder.first().window().isReportable()) {
      return challenger.first().window().isReportable();
    }
    // An ad made of one loop fits at many offsets, and the earliest leaves room for a repeat.
    return challenger.template().id().compareTo(holder.template().id()) < 0;
  }
}
