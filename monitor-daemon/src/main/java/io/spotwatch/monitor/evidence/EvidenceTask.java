package io.spotwatch.monitor.evidence;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The clip that one detection is waiting for. It ends exactly once, on whichever thread is first.
 */
public final class EvidenceTask {
  /** How a task ended. */
  public sealed interface Outcome {}

  /** The clip is in the spool folder. */
  public record Encoded(ClipEncoder.Clip clip) implements Outcome {}

  /** There will be no clip, and the detection goes without one. */
  public record Shed(String cause) implements Outcome {}

  /** The audio will be replayed, so the detection is left to whoever does that. */
  public record Abandoned() implements Outcome {}

  private final long fromSample;
  private final long toSample;
  private final Runnable onEnded;
  private final AtomicReference<@Nullable Outcome> outcome = new AtomicReference<>();

  EvidenceTask(long fromSample, long toSample, Runnable onEnded) {
    this.fromSample = fromSample;
    this.toSample = toSample;
    this.onEnded = onEnded;
  }

  /** A task for a detection that can have no clip. */
  public static EvidenceTask shedAtOnce(String cause) {
    EvidenceTask task = new EvidenceTask(0, 0, () -> {});
    task.shed(cause);
    return task;
  }

  /** Null until the task has ended. */
  public @Nullable Outcome outcome() {
    return outcome.get();
  }

  /** Ends the task with no clip, unless it has ended already. */
  public void shed(String cause) {
    end(new Shed(cause));
  }

  /**
   * Ends the task, and removes its clip if it has one, because its detection will not be stored.
   */
  public void discard() {
    if (!end(new Abandoned()) && outcome.get() instanceof Encoded encoded) {
      // A file that cannot be deleted now goes when the spool is emptied at the next start.
      boolean unused = encoded.clip().file().toFile().delete();
    }
  }

  /** Returns false if it had ended already. */
  boolean end(Outcome result) {
    boolean isFirst = outcome.compareAndSet(null, result);
    onEnded.run();
    return isFirst;
  }

  long fromSample() {
    return fromSample;
  }

  long toSample() {
    return toSample;
  }
}
