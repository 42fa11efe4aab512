package io.spotwatch.archive;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.io.RecordFile;
import io.spotwatch.ingest.Feed;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Copies one feed from its ring into open segments. Used by the archiver's thread. */
final class SegmentWriter {
  private static final int BLOCK_SAMPLES = Samples.RATE;

  /** A segment's clock runs evenly, so it ends when the timeline has moved off it by this much. */
  private static final long STRAY_MICROS = 40_000;

  private final String channel;
  private final Feed feed;
  private final SampleRing.Pin pin;
  private final Archive archive;
  private final OpenSegments segments;
  private final ArchiveAlarm alarm;
  private long position;
  private @Nullable FileChannel out;
  private @Nullable Path file;
  private @Nullable Path closedLast;
  private @Nullable Path closedBefore;
  private long startMicros;
  private long written;
  private long room;

  SegmentWriter(
      String channel, Feed feed, Archive archive, OpenSegments segments, ArchiveAlarm alarm) {
    this.channel = channel;
    this.feed = feed;
    this.archive = archive;
    this.segments = segments;
    this.alarm = alarm;
    position = feed.origin().firstPosition();
    pin = feed.ring().pin(position);
  }

  /** Whether it has a third of the ring or more to copy, so that its source may be waiting. */
  boolean isBehind() {
    return !mustWait() && feed.ring().position() - position > feed.ring().capacity() / 3;
  }

  /**
   * Copies what has arrived, or unless the disk {@code hasRoom}, passes over it. Returns false once
   * the feed is over. Whatever goes wrong, the ring is not held up.
   */
  boolean step(short[] buffer, boolean hasRoom) throws IOException {
    Feed.Flow flow = feed.flow();
    long available = feed.ring().position();
    boolean over = flow == Feed.Flow.ENDED || flow == Feed.Flow.ABANDONED;
    boolean failed = true;
    try {
      while (hasRoom
          && (over || !mustWait())
          && available - position >= (flow == Feed.Flow.FLOWING ? BLOCK_SAMPLES : 1)) {
        copy(buffer, available);
      }
      failed = !hasRoom;
      return !over;
    } finally {
      position = failed ? available : position;
      pin.moveTo(position);
      if (failed || over || flow == Feed.Flow.RESTING) {
        closeSegment();
      }
    }
  }

  void close() throws IOException {
    pin.close();
    closeSegment();
  }

  /** A source that can wait does so between segments, until the sealer has caught up. */
  private boolean mustWait() {
    return out == null
        && feed.origin().kind() != Feed.Kind.LIVE
        && closedBefore != null
        && segments.isQueued(closedBefore);
  }

  private void copy(short[] buffer, long available) throws IOException {
    Timeline timeline = feed.timeline();
    if (position < feed.ring().oldest()) {
      alarm.raise("the audio of " + channel + " was overwritten before it could be copied");
      position = feed.ring().oldest();
    }
    long until = Math.min(available, timeline.nextMarkAfter(position));
    OptionalLong micros = timeline.microsAt(position);
    // Audio with no known time could never be asked for.
    if (micros.isEmpty() || !timeline.isHeard(position)) {
      position = until;
      return;
    }
    if (out != null
        && (written == room
            || Math.abs(startMicros + Samples.toMicros(written) - micros.getAsLong())
                > STRAY_MICROS)) {
      closeSegment();
      return;
    }
    FileChannel target = out == null ? openSegment(micros.getAsLong(), until) : out;
    int count = (int) Math.min(Math.min(until - position, BLOCK_SAMPLES), room - written);
    if (target != null && feed.ring().read(position, buffer, count)) {
      RecordFile.append(target, Samples.toBytes(buffer, 0, count));
      written += count;
      position += count;
    }
  }

  /** Returns null, having moved on, if this audio is a replay of what the archive already holds. */
  private @Nullable FileChannel openSegment(long micros, long until) throws IOException {
    Instant from = Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    room = Segment.MAX_SAMPLES;
    for (Segment held : archive.localSegments(channel, from, from.plusSeconds(120))) {
      if (held.startMicros() > micros + STRAY_MICROS) {
        room = Math.min(room, Samples.ofMicros(held.startMicros() - micros));
      } else if (held.endMicros() > micros + 4 * STRAY_MICROS) {
        position = Math.min(until, position + Samples.ofMicros(held.endMicros() - micros));
        return null;
      }
    }
    file = archive.newSegment(channel, micros);
    segments.opened(file);
    try {
      out = RecordFile.create(file, Segment.MAGIC, Segment.VERSION);
    } catch (IOException failure) {
      segments.closed(file);
      throw failure;
    }
    startMicros = micros;
    written = 0;
    return out;
  }

  private void closeSegment() throws IOException {
    FileChannel open = out;
    out = null;
    if (open != null) {
      closedBefore = closedLast;
      closedLast = file;
      try (open) {
        segments.closed(Objects.requireNonNull(file));
      }
    }
  }
}
