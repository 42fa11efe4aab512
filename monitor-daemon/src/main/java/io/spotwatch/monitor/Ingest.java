package io.spotwatch.monitor;

import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.Source;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** A source and the thread that runs it. */
public final class Ingest {
  private static final Logger LOG = LoggerFactory.getLogger(Ingest.class);
  private static final long RESTART_SECONDS = 5;

  private final Source source;
  private final List<AudioInput> ports;
  private final Thread thread;
  private final CountDownLatch closed = new CountDownLatch(1);

  /** Starts the source. {@code ports} are told if it ends or fails, and released when it stops. */
  public Ingest(Source source, List<AudioInput> ports) {
    this.source = source;
    this.ports = ports;
    thread = Threads.daemon("ingest-" + source.name(), this::run);
    thread.start();
  }

  /** Breaks a stalled read. Call it every second. */
  public void watch() {
    source.watch();
  }

  /** Asks the source to stop, without waiting. */
  public void close() {
    closed.countDown();
    source.close();
  }

  /** Waits for the source to stop after {@link #close}, until a {@link System#nanoTime} at most. */
  public void await(long deadlineNanos) throws InterruptedException {
    TimeUnit.NANOSECONDS.timedJoin(thread, Math.max(1, deadlineNanos - System.nanoTime()));
    ports.forEach(AudioInput::release);
  }

  private void run() {
    MDC.put(Threads.CHANNEL, source.name());
    try {
      while (!runOnce() && !closed.await(RESTART_SECONDS, TimeUnit.SECONDS)) {
        LOG.info("Starting the source again");
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns false if the source should be started again. */
  private boolean runOnce() throws InterruptedException {
    try {
      source.run();
      if (closed.getCount() > 0) {
        ports.forEach(port -> port.down("the recording has ended"));
      }
      return true;
    } catch (InputException bad) {
      LOG.error("{}", bad.getMessage());
      ports.forEach(port -> port.down(String.valueOf(bad.getMessage())));
      return true;
    } catch (RuntimeException bug) {
      LOG.error("The source failed", bug);
      ports.forEach(port -> port.down("the source failed; see the log"));
      return false;
    }
  }
}
