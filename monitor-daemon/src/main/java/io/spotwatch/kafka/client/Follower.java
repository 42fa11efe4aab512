package io.spotwatch.kafka.client;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that keeps a job going against Kafka, starting it again whenever it fails. */
public final class Follower {
  private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
  private static final long RETRY_SECONDS = 2;

  /** Work that goes on until it is told to stop. */
  @FunctionalInterface
  public interface Job {
    void follow(BooleanSupplier stopped) throws IOException, InterruptedException;
  }

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread thread;

  /** Starts the job. {@code name} says what it does, like "collecting the fleet's events". */
  public Follower(String name, KafkaSettings settings, Job job) {
    thread = new Thread(() -> run(name, settings, job), name);
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits a moment for the job to end. One that is waiting for a broker is left behind. */
  public void stop(Duration patience) throws InterruptedException {
    closed.countDown();
    thread.join(Math.max(1, patience.toMillis()));
  }

  private void run(String name, KafkaSettings settings, Job job) {
    String lastReason = "";
    try {
      do {
        try {
          job.follow(() -> closed.getCount() == 0);
        } catch (IOException | RuntimeException failure) {
          String reason =
              failure instanceof IOException
                  ? String.valueOf(failure.getMessage())
                  : Clients.explain(failure, settings);
          if (!reason.equals(lastReason) && closed.getCount() > 0) {
            LOG.warn("Trouble {}: {}. Trying again until it works.", name, reason);
          }
          lastReason = reason;
        }
      } while (!closed.await(RETRY_SECONDS, TimeUnit.SECONDS));
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }
}
