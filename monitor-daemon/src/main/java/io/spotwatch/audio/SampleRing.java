package io.spotwatch.audio;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A channel's most recent samples, addressed by their position since the channel began. One thread
 * writes and any thread reads. A reader states what it still needs with a {@link Pin}; whether the
 * writer honours pins is the writer's choice, and a reader that was lapped finds out.
 */
public final class SampleRing {
  private final short[] samples;
  private final long firstPosition;
  private final List<Pin> pins = new ArrayList<>();
  private volatile long position;
  private int wantedRoom;

  /** A reader's claim on everything from a position onward. */
  public final class Pin implements AutoCloseable {
    private long from;

    private Pin(long from) {
      this.from = from;
    }

    public void moveTo(long position) {
      synchronized (SampleRing.this) {
        from = position;
        wakeWriter();
      }
    }

    @Override
    public void close() {
      synchronized (SampleRing.this) {
        pins.remove(this);
        wakeWriter();
      }
    }
  }

  public SampleRing(int capacity, long firstPosition) {
    samples = new short[capacity];
    this.firstPosition = firstPosition;
    position = firstPosition;
  }

  public int capacity() {
    return samples.length;
  }

  /** The position that the next sample will have. */
  public long position() {
    return position;
  }

  /** The position of the oldest sample still held. */
  public long oldest() {
    return Math.max(firstPosition, position - samples.length);
  }

  public synchronized Pin pin(long from) {
    Pin pin = new Pin(from);
    pins.add(pin);
    return pin;
  }

  /** How many samples can be written before a pinned one is overwritten. */
  public synchronized int room() {
    long needed = position;
    for (int i = 0; i < pins.size(); i++) {
      needed = Math.min(needed, Math.max(firstPosition, pins.get(i).from));
    }
    return (int) Math.max(0, samples.length - (position - needed));
  }

  /** Waits for {@code count} samples of room, and tells whether they came in time. */
  public synchronized boolean awaitRoom(int count, long timeoutNanos) throws InterruptedException {
    long deadline = System.nanoTime() + timeoutNanos;
    wantedRoom = count;
    try {
      while (room() < count) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          return false;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
      return true;
    } finally {
      wantedRoom = 0;
    }
  }

  /** Appends at most a ring's worth of samples, over pinned ones if need be. */
  public synchronized void write(short[] from, int count) {
    int at = (int) (position % samples.length);
    int untilWrap = Math.min(count, samples.length - at);
    System.arraycopy(from, 0, samples, at, untilWrap);
    System.arraycopy(from, untilWrap, samples, 0, count - untilWrap);
    position += count;
  }

  /** Copies written samples; returns false, having copied nothing, if they were overwritten. */
  public synchronized boolean read(long from, short[] into, int count) {
    if (from < oldest()) {
      return false;
    }
    int at = (int) (from % samples.length);
    int untilWrap = Math.min(count, samples.length - at);
    System.arraycopy(samples, at, into, 0, untilWrap);
    System.arraycopy(samples, 0, into, untilWrap, count - untilWrap);
    return true;
  }

  private synchronized void wakeWriter() {
    if (wantedRoom > 0 && room() >= wantedRoom) {
      notifyAll();
    }
  }
}
