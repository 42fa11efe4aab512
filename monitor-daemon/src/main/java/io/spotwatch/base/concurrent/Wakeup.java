package io.spotwatch.base.concurrent;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Ends a worker's rest. A signal that comes while it is working ends its next rest instead. */
public final class Wakeup {
  private volatile boolean signalled;

  /** Wakes one worker. It never waits for the worker, so the audio path may call it. */
  public void signal() {
    if (!signalled) {
      synchronized (this) {
        signalled = true;
        notify();
      }
    }
  }

  /** Takes the signal, if there is one. */
  public synchronized boolean poll() {
    boolean was = signalled;
    signalled = false;
    return was;
  }

  /** Waits for a signal, the time limit, or {@code over} to become true. */
  synchronized void await(Duration limit, BooleanSupplier over) throws InterruptedException {
    long endNanos = System.nanoTime() + limit.toNanos();
    for (long left = limit.toNanos();
        left > 0 && !signalled && !over.getAsBoolean();
        left = endNanos - System.nanoTime()) {
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    signalled = false;
  }

  synchronized void signalAll() {
    signalled = true;
    notifyAll();
  }
}
