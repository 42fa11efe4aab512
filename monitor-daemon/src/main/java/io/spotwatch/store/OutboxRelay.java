package io.spotwatch.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The publisher thread: it empties the outbox into an outlet, in order and at least once. */
public final class OutboxRelay {
  private static final Logger LOG = LoggerFactory.getLogger(OutboxRelay.class);
  private static final int BATCH = 50;
  private static final Duration RETRY = Duration.ofSeconds(1);
  private static final Duration RETRY_REFUSED = Duration.ofMinutes(1);

  private final Outbox outbox;
  private final Publisher outlet;
  private final Thread thread = new Thread(this::run, "publisher");
  private final List<Outbox.Entry> delivered = new ArrayList<>();
  private final List<Outbox.Entry> refused = new ArrayList<>();
  private volatile boolean stopping;
  private boolean failing;

  public OutboxRelay(Outbox outbox, Publisher outlet) {
    this.outbox = outbox;
    this.outlet = outlet;
    thread.setDaemon(true);
    thread.start();
  }

  /** Delivers what it can until a {@link System#nanoTime}; the rest waits for the next start. */
  public void stop(long deadlineNanos) throws InterruptedException {
    stopping = true;
    outbox.wake();
    TimeUnit.NANOSECONDS.timedJoin(thread, Math.max(1, deadlineNanos - System.nanoTime()));
    thread.interrupt();
    outlet.close();
    thread.join(500);
  }

  private void run() {
    try {
      while (true) {
        boolean last = stopping;
        if (!deliverBatch()) {
          if (last) {
            return;
          }
          outbox.awaitNews(failing ? RETRY : RETRY.multipliedBy(5));
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns whether it got anywhere. */
  private boolean deliverBatch() throws InterruptedException {
    try {
      // While the disk is full this fails, and so nothing is sent over and over.
      settle();
      List<Outbox.Entry> due = outbox.due(BATCH);
      try {
        for (Outbox.Entry entry : due) {
          deliver(entry);
        }
      } finally {
        settle();
      }
      if (failing && !due.isEmpty()) {
        LOG.info("Events are being published again");
        failing = false;
      }
      return !due.isEmpty();
    } catch (IOException | UncheckedIOException failure) {
      if (!failing && !stopping) {
        LOG.warn("Events cannot be published and wait in the outbox: {}", failure.getMessage());
      }
      failing = true;
      return false;
    }
  }

  private void deliver(Outbox.Entry entry) throws IOException, InterruptedException {
    try {
      outlet.deliver(entry);
      delivered.add(entry);
    } catch (Publisher.RefusedException | RuntimeException refusal) {
      if (refused.isEmpty()) {
        LOG.error(
            "An event of channel {} was refused, and is tried again every minute: {}",
            entry.channel(),
            refusal.getMessage());
      }
      refused.add(entry);
    }
  }

  private void settle() throws IOException {
    if (!delivered.isEmpty() || !refused.isEmpty()) {
      outbox.settle(delivered, refused, RETRY_REFUSED);
      delivered.clear();
      refused.clear();
    }
  }
}
