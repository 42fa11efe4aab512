package io.spotwatch.match;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one retrieval window heard of a template, at one alignment. An airing is usually one piece;
 * an edit or a splice in the feed makes it several.
 *
 * @param heard never empty
 * @param tally the sum over {@code heard}
 */
record Piece(RetrievalWindow window, List<Stretch> heard, Tally tally) {
  /** Under noise a spot's lead agrees better than its bed. On the bed alone it agrees worse. */
  private static final double LEAD_TO_BED = 0.85;

  private static final double BED_CONTINUES_SIGMAS = 7;

  /** Judges what a window has passed so far; null if none of its template was on air. */
  static @Nullable Piece of(RetrievalWindow window) {
    Tally tally = window.spottedTally();
    List<Stretch> heard = List.of();
    // The spots overhang the airing's edges, so the level is measured again on what was heard.
    for (int pass = 0; pass < 2 && tally.score() > 0; pass++) {
      heard = Hearing.of(window.template(), window.trace(), tally.score());
      tally.clear();
      heard.forEach(stretch -> window.trace().sum(stretch.from(), stretch.to(), tally));
    }
    Piece piece = new Piece(window, heard, tally);
    return heard.isEmpty() || piece.isOnlyItsBed() ? null : piece;
  }

  Template template() {
    return window.template();
  }

  int fromStep() {
    return heard.get(0).from();
  }

  int toStep() {
    return heard.get(heard.size() - 1).to();
  }

  double fromFrame() {
    return window.frameAt(fromStep());
  }

  double toFrame() {
    return window.frameAt(toStep());
  }

  int heardSteps() {
    return heard.stream().mapToInt(Stretch::steps).sum();
  }

  /** The choices that were made to fit it: each edge not the template's own, and a speed. */
  int freedoms() {
    return 2 * heard.size()
        - (fromStep() == 0 ? 1 : 0)
        - (toStep() == template().steps() ? 1 : 0)
        + (window.isAltered() ? 1 : 0);
  }

  double proof() {
    return Proof.of(template().kind(), tally, heardSteps(), freedoms());
  }

  /** This piece less everything outside two frames; null if nothing is left. */
  @Nullable Piece within(double firstFrame, double lastFrame) {
    int first =
        fromStep()
            + (int) Math.max(0, Math.ceil((firstFrame - fromFrame()) / window.framesPerStep()));
    int end =
        toStep() - (int) Math.max(0, Math.ceil((toFrame() - lastFrame) / window.framesPerStep()));
    List<Stretch> left =
        heard.stream()
            .map(
                stretch ->
                    new Stretch(Math.max(first, stretch.from()), Math.min(end, stretch.to())))
            .filter(stretch -> stretch.steps() > 0)
            .toList();
    Tally sum = new Tally();
    left.forEach(stretch -> window.trace().sum(stretch.from(), stretch.to(), sum));
    return left.isEmpty() ? null : new Piece(window, left, sum);
  }

  /** Whether this is the template's music, alone or under another voice. */
  private boolean isOnlyItsBed() {
    if (template().kind() == Template.Kind.MUSIC) {
      return false;
    }
    if (tally.leadCells > 0
        && tally.leadScore() < Math.max(window.leastLeadScore(), LEAD_TO_BED * tally.bedScore())) {
      return true;
    }
    // A passage with no voice matches in full. If the music then goes on without the voice, that
    // passage belonged to something else, unless it was most of the ad.
    Trace trace = window.trace();
    Tally rest = trace.sum(trace.from(), trace.to(), new Tally());
    rest.add(-tally.agreement, -tally.cells, -tally.leadAgreement, -tally.leadCells);
    return 2 * heardSteps() < template().steps()
        && rest.bedSigmas() > BED_CONTINUES_SIGMAS
        && rest.leadScore() < LEAD_TO_BED * rest.bedScore();
  }
}
