package io.spotwatch.monitor;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.match.feature.Spectrum;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Shares a fixed number of workers among the pipelines. A pipeline with work gets one short turn
 * and then goes to the back of the queue, so a channel with a backlog starves no other.
 */
public final class Scheduler {
  /** One turn's audio. */
  static final int TURN_SAMPLES = Spectrum.BLOCK_SAMPLES;

  private static final Duration RETRY_BLOCKED = Duration.ofMillis(20);

  /** How a turn ended. */
  enum Turn {
    MORE,
    IDLE,
    /** The next stage is full, so it is tried again shortly. */
    BLOCKED
  }

  /** Work that is done in turns, never by two workers at once. */
  interface Task {
    /** Does one turn with the worker's scratch buffer. One that throws gets another. */
    Turn takeTurn(short[] buffer);
  }

  /** A task's place. It is in at most one queue at a time, so the feeds bound the queues. */
  final class Ticket {
    /** Wakings since its turn began; above zero while it is queued or running. */
    private final AtomicInteger wakings = new AtomicInteger();

    private volatile Task task = buffer -> Turn.IDLE;

    /** Call it before the first waking. */
    void assign(Task owner) {
      task = owner;
    }

    void wake() {
      if (wakings.getAndIncrement() == 0) {
        ready.add(this);
        wakeup.signal();
      }
    }
  }

  private final Queue<Ticket> ready = new ConcurrentLinkedQueue<>();
  private final Queue<Ticket> blocked = new ConcurrentLinkedQueue<>();
  private final Wakeup wakeup = new Wakeup();
  private final Throttle retries;

  public Scheduler(Clock clock) {
    retries = new Throttle(clock, RETRY_BLOCKED);
  }

  /** A worker that gives turns. There should be one for each core. */
  public Worker newWorker() {
    short[] buffer = new short[TURN_SAMPLES];
    return new Worker() {
      @Override
      public Duration step() {
        if (giveTurn(buffer)) {
          return AGAIN;
        }
        return blocked.isEmpty() ? Duration.ofSeconds(5) : RETRY_BLOCKED;
      }

      /** One channel's failure must not slow the others. */
      @Override
      public Policy policy() {
        return Policy.VITAL.withLongestBackOff(Duration.ZERO);
      }

      @Override
      public Wakeup wakeup() {
        return wakeup;
      }
    };
  }

  Ticket newTicket() {
    return new Ticket();
  }

  private boolean giveTurn(short[] buffer) {
    if (!blocked.isEmpty() && retries.tryAcquire()) {
      for (int left = blocked.size(); left > 0; left--) {
        Optional.ofNullable(blocked.poll()).ifPresent(ready::add);
      }
    }
    Ticket ticket = ready.poll();
    if (ticket == null) {
      return false;
    }
    if (!ready.isEmpty()) {
      wakeup.signal();
    }
    ticket.wakings.set(1);
    Turn turn = Turn.MORE;
    try {
      turn = ticket.task.takeTurn(buffer);
    } finally {
      if (turn == Turn.BLOCKED) {
        blocked.add(ticket);
      } else if (turn == Turn.MORE || ticket.wakings.decrementAndGet() > 0) {
        ready.add(ticket);
      }
    }
    return true;
  }
}
