package io.spotwatch.monitor.evidence;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ingest.Feed;
import java.time.Duration;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;

/** Copies the audio of open triggers to disk, and hands each clip that is whole to the encoders. */
public final class EvidenceRecorder implements Worker {
  private static final Duration TICK = Duration.ofMillis(100);

  /** Each holds a file open. A trigger beyond these gets no recording. */
  private static final int MAX_RECORDINGS = 20_000;

  private final ClipEncoder encoder;
  private final EncodingQueue encoding;
  private final BooleanSupplier hasRoom;
  private final Wakeup wakeup = new Wakeup();
  private final short[] buffer = new short[2 * Samples.RATE];

  /** One for each trigger that is open, or whose clip waits for its padding. */
  private final BlockingQueue<TriggerRecording> recordings =
      new LinkedBlockingQueue<>(MAX_RECORDINGS);

  /** While {@code hasRoom} is false no evidence is written, to leave the disk to the detections. */
  public EvidenceRecorder(ClipEncoder encoder, EncodingQueue encoding, BooleanSupplier hasRoom) {
    this.encoder = encoder;
    this.encoding = encoding;
    this.hasRoom = hasRoom;
  }

  /** Starts to record a feed. Empty if too many recordings are open, as when the disk hangs. */
  public Optional<TriggerRecording> begin(String channel, Feed feed, long fromSample) {
    TriggerRecording recording = new TriggerRecording(channel, feed, fromSample, encoder);
    if (recordings.offer(recording)) {
      return Optional.of(recording);
    }
    recording.close();
    return Optional.empty();
  }

  /** Whether sources that can wait should, because the encoders are behind. */
  public boolean isCrowded() {
    return encoding.isCrowded();
  }

  /** How long after an airing its clip's audio has all arrived. */
  public Duration padding() {
    return Duration.ofMillis(Samples.toMicros(encoder.paddingSamples()) / 1000);
  }

  @Override
  public Duration step() {
    boolean full = !recordings.isEmpty() && !hasRoom.getAsBoolean();
    for (Iterator<TriggerRecording> all = recordings.iterator(); all.hasNext(); ) {
      TriggerRecording recording = all.next();
      if (full) {
        recording.fail("the disk is nearly full");
      }
      try {
        if (!recording.step(buffer, task -> encoding.add(recording, task))) {
          all.remove();
        }
      } catch (RuntimeException bug) {
        recording.fail(InputException.describe(bug));
        throw bug;
      }
    }
    return TICK;
  }

  @Override
  public Policy policy() {
    return Policy.VITAL.withLongestBackOff(TICK);
  }

  @Override
  public Wakeup wakeup() {
    return wakeup;
  }
}
