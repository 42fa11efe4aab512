package io.spotwatch.base.concurrent;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** A worker that is not well, and why. */
public record WorkerStatus(String worker, State state, String reason) {
  /** What is wrong with a worker. */
  public enum State {
    /** Its steps throw, and are being tried again. */
    FAILING,
    /** A step has not returned. */
    STUCK;

    @JsonValue
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
