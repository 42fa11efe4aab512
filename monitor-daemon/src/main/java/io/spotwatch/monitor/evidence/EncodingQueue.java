package io.spotwatch.monitor.evidence;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.slf4j.MDC;

/**
 * The clips that wait for an encoder. As it fills, files and topics are paused; then clips are
 * written as WAV, which costs no CPU; and when it is full, a detection goes without its clip.
 */
public final class EncodingQueue {
  static final int PAUSE_SOURCES_AT = 64;
  static final int STOP_COMPRESSING_AT = 256;
  static final int CAPACITY = 512;

  private record Job(TriggerRecording recording, EvidenceTask task) {}

  private final BlockingQueue<Job> jobs = new ArrayBlockingQueue<>(CAPACITY);
  private final Wakeup wakeup = new Wakeup();

  /** A worker that encodes clips from this queue. Any number may share it. */
  public Worker newEncoder() {
    return new Worker() {
      @Override
      public Duration step() {
        return encodeNext() ? AGAIN : Duration.ofSeconds(5);
      }

      @Override
      public Policy policy() {
        return Policy.VITAL.withPatience(ClipEncoder.TIME_LIMIT).withLongestBackOff(Duration.ZERO);
      }

      @Override
      public Wakeup wakeup() {
        return wakeup;
      }
    };
  }

  boolean isCrowded() {
    return jobs.size() >= PAUSE_SOURCES_AT;
  }

  void add(TriggerRecording recording, EvidenceTask task) {
    if (jobs.offer(new Job(recording, task))) {
      wakeup.signal();
    } else {
      task.shed(CAPACITY + " clips are waiting to be encoded already");
      recording.release();
    }
  }

  private boolean encodeNext() {
    Job job = jobs.poll();
    if (job == null) {
      return false;
    }
    if (!jobs.isEmpty()) {
      wakeup.signal();
    }
    MDC.put(Threads.CHANNEL, job.recording.channel());
    try {
      if (job.task.outcome() == null) {
        EvidenceTask.Outcome outcome =
            job.recording.cut(job.task, jobs.size() < STOP_COMPRESSING_AT);
        if (!job.task.end(outcome) && outcome instanceof EvidenceTask.Encoded late) {
          Files.delete(late.clip().file());
        }
      }
    } catch (IOException failure) {
      job.task.shed(InputException.describe(failure));
    } catch (RuntimeException bug) {
      job.task.shed(InputException.describe(bug));
      throw bug;
    } finally {
      job.recording.release();
    }
    return true;
  }
}
