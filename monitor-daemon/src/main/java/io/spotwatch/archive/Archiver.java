package io.spotwatch.archive;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ingest.Feed;
import java.io.IOException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;

/** Copies every feed from its ring into open segments. */
public final class Archiver implements Worker {
  private final Archive archive;
  private final OpenSegments open;
  private final BooleanSupplier hasRoom;
  private final ArchiveAlarm alarm;
  private final Queue<SegmentWriter> writers = new ConcurrentLinkedQueue<>();
  private final short[] buffer = new short[Samples.RATE];

  /** While {@code hasRoom} is false, audio is passed over. */
  public Archiver(Archive archive, OpenSegments open, BooleanSupplier hasRoom, ArchiveAlarm alarm) {
    this.archive = archive;
    this.open = open;
    this.hasRoom = hasRoom;
    this.alarm = alarm;
  }

  /** Archives a feed from its beginning. Call it before the feed gets any audio. */
  public void follow(String channel, Feed feed) {
    writers.add(new SegmentWriter(channel, feed, archive, open, alarm));
  }

  @Override
  public Duration step() {
    boolean room = hasRoom.getAsBoolean();
    boolean behind = writers.stream().anyMatch(SegmentWriter::isBehind);
    if (!room) {
      alarm.raise("the disk is nearly full");
    }
    writers.removeIf(writer -> !step(writer, room));
    return Duration.ofMillis(behind ? 1 : 100);
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withLongestBackOff(Duration.ofMillis(100));
  }

  /**
   * Copies what is left. Open segments can be read as they are, and are sealed at the next start.
   */
  @Override
  public void close() {
    step();
  }

  private boolean step(SegmentWriter writer, boolean room) {
    try {
      boolean goesOn = writer.step(buffer, room);
      if (!goesOn) {
        writer.close();
      }
      return goesOn;
    } catch (IOException failure) {
      alarm.raise(InputException.describe(failure));
      return true;
    }
  }
}
