package io.spotwatch.ledger.shared;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a worker only during the terms of a lease. It is closed between two, and must then be fit to
 * begin afresh.
 */
public final class Leased implements Worker {
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

  private final Supplier<Optional<String>> terms;
  private final Worker worker;
  private @Nullable String working;

  public Leased(Supplier<Optional<String>> terms, Worker worker) {
    this.terms = terms;
    this.worker = worker;
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    String term = terms.get().orElse(null);
    if (term == null) {
      return BETWEEN_LOOKS;
    }
    if (working != null && !working.equals(term)) {
      worker.close();
    }
    working = term;
    return worker.step();
  }

  @Override
  public Policy policy() {
    return worker.policy();
  }

  @Override
  public Wakeup wakeup() {
    return worker.wakeup();
  }

  @Override
  public void breakStall() {
    worker.breakStall();
  }

  @Override
  public void interrupt() {
    worker.interrupt();
  }

  @Override
  public void close() throws IOException {
    worker.close();
  }
}
