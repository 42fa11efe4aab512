package io.spotwatch.match;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One trigger and the windows that answer to it. Siblings that hear the same audio share one. */
final class Response {
  private final List<RetrievalWindow> windows = new ArrayList<>();
  private final double fromFrame;

  private @Nullable Trigger trigger;
  private boolean fulfilled;

  Response(double fromFrame) {
    this.fromFrame = fromFrame;
  }

  void add(Piece heardSoFar) {
    windows.add(heardSoFar.window());
    heardSoFar.window().join(this);
  }

  /** Whether a piece is of audio that this response has already heard, or carries on from it. */
  boolean covers(Piece piece) {

    for (RetrievalWindow window : windows) {
      Piece known = Piece.of(window);
      if (known != null) {
        double overlap =
            Math.min(known.toFrame(), piece.toFrame())
                - Math.max(known.fromFrame(), piece.fromFrame());
        double shorter =
            Math.min(known.toFrame() - known.fromFrame(), piece.toFrame() - piece.fromFrame());
        if (overlap > shorter / 3 || Candidate.followsOn(known, piece)) {
          return true;
        }
      }
    }
    return false;
  }

  double fromFrame() {
    return fromFrame;
  }

  List<RetrievalWindow> windows() {
    return windows;
  }

  @Nullable Trigger trigger() {
    return trigger;
  }

  Trigger fire(long sample, long startSample) {
    trigger =
        new Trigger(
            sample,
            startSample,
            windows.stream().map(window -> window.template().id()).distinct().sorted().toList());
    return trigger;
  }

  void fulfil() {
    fulfilled = true;
  }

  boolean isFulfilled() {
    return fulfilled;
  }
}
