package io.spotwatch.monitor;

import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Runs pipelines on a fixed pool of workers. A pipeline with work gets one short turn and then goes
 * to the back of the queue, so a channel with a backlog starves no other.
 */
final class Scheduler {
  /** One turn's audio. */
  static final int TURN_SAMPLES = Samples.RATE;

  /** Work that is done in turns, never by two workers at once. */
  interface Task {
    /** Does one turn with the worker's scratch buffer, and tells whether more is waiting. */
    boolean step(short[] buffer);
  }

  /** A task's place in the scheduler. */
  final class Ticket {
    private final Task task;

    /** Wakings since its turn began; above zero while it is queued or running. */
    private final AtomicInteger wakings = new AtomicInteger();

    private Ticket(Task task) {
      this.task = task;
    }

    void wake() {
      if (wakings.getAndIncrement() == 0) {
        ready.add(this);
      }
    }
  }

  private static final int MAX_TASKS = 1 << 16;

  private final BlockingQueue<Ticket> ready = new ArrayBlockingQueue<>(MAX_TASKS);
  private final List<Thread> workers;

  Scheduler(int workerCount) {
    workers =
        IntStream.range(0, workerCount)
            .mapToObj(i -> Threads.daemon("worker-" + i, this::work))
            .toList();
    workers.forEach(Thread::start);
  }

  Ticket admit(Task task) {
    return new Ticket(task);
  }

  void stop() {
    workers.forEach(Thread::interrupt);
  }

  private void work() {
    short[] buffer = new short[TURN_SAMPLES];
    try {
      while (true) {
        Ticket ticket = ready.take();
        ticket.wakings.set(1);
        if (ticket.task.step(buffer) || ticket.wakings.decrementAndGet() > 0) {
          ready.add(ticket);
        }
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }
}
