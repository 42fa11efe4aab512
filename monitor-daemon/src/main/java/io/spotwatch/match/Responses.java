package io.spotwatch.match;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;

/** Fires the trigger for windows that deserve it, and cancels it by rule 3. */
final class Responses {

  private final MatcherSettings settings;
  private final Matcher.Listener listener;
  private final FrameGrid grid;
  private final Arbiter arbiter;
  private final List<Response> open = new ArrayList<>();

  Responses(MatcherSettings settings, Matcher.Listener listener, FrameGrid grid, Arbiter arbiter) {
    this.arbiter = arbiter;
    this.settings = settings;
    this.listener = listener;
    this.grid = grid;
  }

  /** Triggers on m of n segments, if what they heard could still become an airing. */
  void consider(RetrievalWindow window) {
    if (window.response() != null
        || !window.isReportable()
        || window.spots() == 0
        || !window.isPromising()
        || !window.hasQuorum()) {
      return;
    }
    Piece piece = Piece.of(window);
    if (piece == null
        || piece.proof() < Proof.ENOUGH
        || piece.toStep() < window.trace().to() - Steps.PER_SECOND / 2) {
      return;
    }
    int possibleSteps = window.template().steps() - piece.fromStep();
    if ((piece.fromStep() == 0 || possibleSteps >= Steps.of(settings.minAirtime()))
        && !arbiter.hasDecided(piece)) {
      enrol(piece);
    }
  }

  /** Announces the responses begun at this frame, each with all its candidates. */
  void announce(long newestFrame) {
    for (int i = 0; i < open.size(); i++) {
      Response response = open.get(i);
      if (response.trigger() == null) {
        listener.triggered(
            response.fire(grid.consumedAt(newestFrame), grid.sampleAt(response.fromFrame())));
      }
    }
  }

  /** The trigger that an airing answers; fired now if the airing only just made the grade. */
  Trigger fulfil(Candidate airing, long newestFrame) {
    Response response =
        airing.pieces().stream()
            .map(piece -> piece.window().response())
            .filter(Objects::nonNull)
            .findFirst()
            .orElseGet(() -> enrol(airing.first()));
    announce(newestFrame);
    response.fulfil();
    return Objects.requireNonNull(response.trigger());
  }

  /** Ends the responses none of whose windows is still open or awaiting a verdict. */
  void retire(List<RetrievalWindow> windows) {
    for (Iterator<Response> responses = open.iterator(); responses.hasNext(); ) {
      Response response = responses.next();
      if (windows.stream().noneMatch(window -> response.equals(window.response()))
          && arbiter.pending().stream()
              .noneMatch(piece -> response.equals(piece.window().response()))) {
        responses.remove();
        listener.ended(Objects.requireNonNull(response.trigger()), !response.isFulfilled());
      }
    }
  }

  private Response enrol(Piece piece) {
    Response response =
        open.stream()
            .filter(known -> !known.isFulfilled() && known.covers(piece))
            .findFirst()
            .orElse(null);
    if (response == null) {
      response = new Response(piece.fromFrame());
      open.add(response);
    }
    response.add(piece);
    return response;
  }
}
