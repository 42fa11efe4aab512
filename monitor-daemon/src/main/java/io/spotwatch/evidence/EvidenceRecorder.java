package io.spotwatch.evidence;

import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.source.Feed;
import io.spotwatch.store.StorageAlarm;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** The evidence thread: it spools the audio of open triggers and has their clips encoded. */
public final class EvidenceRecorder {
  private static final Logger LOG = LoggerFactory.getLogger(EvidenceRecorder.class);
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** With this many clips still to encode, files and topics wait, so the queue stays bounded. */
  static final int MAX_WAITING_CLIPS = 64;

  private final ClipEncoder encoder;
  private final BooleanSupplier hasRoom;
  private final StorageAlarm alarm;
  private final Queue<TriggerRecording> recordings = new ConcurrentLinkedQueue<>();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final AtomicInteger waitingClips = new AtomicInteger();
  private final ExecutorService[] encoders;
  private final Thread thread = Threads.daemon("recorder", this::run);
  private volatile boolean stopped;

  /**
   * While {@code hasRoom} is false, no evidence is written, to leave the disk to the detections.
   */
  public EvidenceRecorder(
      ClipEncoder encoder, BooleanSupplier hasRoom, StorageAlarm alarm, int encoderThreads) {
    this.encoder = encoder;
    this.hasRoom = hasRoom;
    this.alarm = alarm;
    encoders = new ExecutorService[encoderThreads];
    Arrays.setAll(
        encoders,
        i -> Executors.newSingleThreadExecutor(task -> Threads.daemon("encoder-" + i, task)));
    thread.start();
  }

  public long paddingSamples() {
    return encoder.paddingSamples();
  }

  public TriggerRecording begin(String channel, Feed feed, long from) {
    TriggerRecording recording = new TriggerRecording(channel, feed, from);
    unfinished.incrementAndGet();
    recordings.add(recording);
    return recording;
  }

  /** Spares a source that runs faster than real time the wait for the next tick. */
  public void wake() {
    LockSupport.unpark(thread);
  }

  public boolean isBusy() {
    return unfinished.get() > 0;
  }

  public void stop() {
    stopped = true;
    wake();
    for (ExecutorService lane : encoders) {
      lane.shutdownNow();
    }
  }

  private void run() {
    short[] buffer = new short[2 * Samples.RATE];
    while (!stopped) {
      boolean full = !recordings.isEmpty() && !hasRoom.getAsBoolean();
      for (Iterator<TriggerRecording> all = recordings.iterator(); all.hasNext() && !stopped; ) {
        TriggerRecording recording = all.next();
        if (waitingClips.get() >= MAX_WAITING_CLIPS && recording.canWait()) {
          continue;
        }
        if (full) {
          recording.fail(new IOException("the disk is nearly full"));
        }
        if (!recording.step(encoder, buffer, order -> submit(recording, order))) {
          all.remove();
          unfinished.decrementAndGet();
        }
      }
      LockSupport.parkNanos(TICK_NANOS);
    }
  }

  private void submit(TriggerRecording recording, TriggerRecording.Order order) {
    unfinished.incrementAndGet();
    waitingClips.incrementAndGet();
    // A channel keeps to one lane, so that its detections stay in order.
    ExecutorService lane = encoders[Math.floorMod(recording.channel().hashCode(), encoders.length)];
    if (!lane.isShutdown()) {
      lane.execute(() -> encode(recording, order));
    }
  }

  private void encode(TriggerRecording recording, TriggerRecording.Order order) {
    MDC.put(Threads.CHANNEL, recording.channel());
    ClipEncoder.Clip clip = null;
    try {
      clip = recording.cut(order, encoder);
    } catch (IOException failure) {
      alarm.evidenceShed(InputException.explain(failure));
    } catch (RuntimeException bug) {
      LOG.error("The evidence could not be cut", bug);
    }
    order.then().accept(clip);
    waitingClips.decrementAndGet();
    unfinished.decrementAndGet();
  }
}
