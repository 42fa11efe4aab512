package io.spotwatch.ledger;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import java.io.IOException;
import java.time.Duration;

/** Carries a change of an ad or a station through to its past airings, a batch at a time. */
public record Resettler(Store store) implements Worker {
  @Override
  public Duration step() throws IOException {
    return store.settleSomeAgain() ? AGAIN : Duration.ofSeconds(1);
  }

  @Override
  public Wakeup wakeup() {
    return store.unsettled();
  }
}
