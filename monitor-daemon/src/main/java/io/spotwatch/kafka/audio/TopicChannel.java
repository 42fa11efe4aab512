package io.spotwatch.kafka.audio;

import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.opus.OpusClips;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.kafka.client.TopicSetup;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns one key's PCM records into a feed, and knows from where it could be replayed. */
final class TopicChannel {
  private static final Logger LOG = LoggerFactory.getLogger(TopicChannel.class);
  private static final long BOOKMARK_SAMPLES = 10L * Samples.RATE;
  private static final long JITTER_MICROS = 250_000;
  private static final long DRIFT_MICROS = 10_000;
  private static final int REMEMBERED_RECORDS = 1024;

  private final AudioInput input;
  private final TopicInput layout;
  private final @Nullable Bookmark resume;
  private final Feed feed;
  private final Clock clock;
  private final RecordClock recordClock;
  private final Deque<Bookmark> bookmarks = new ArrayDeque<>();
  private final int[] recentRecords = new int[REMEMBERED_RECORDS];
  private final CRC32C crc = new CRC32C();
  private @Nullable PcmConverter converter;
  private @Nullable FrameJoiner joiner;
  private long converterStart;
  private long records;
  private long lastSequence = -1;
  private long lastStampMillis;
  private long lastArrivalNanos;
  private boolean spooled;
  private boolean complained;

  TopicChannel(
      AudioInput input,
      TopicInput layout,
      @Nullable Bookmark resume,
      String receiver,
      Clock clock) {
    this.clock = clock;
    lastArrivalNanos = clock.steadyNanos();
    this.input = input;
    this.layout = layout;
    this.resume = resume;
    feed =
        input.open(
            resume == null
                ? new Feed.Origin(Feed.Kind.TOPIC, 0, Long.MIN_VALUE, "", receiver)
                : new Feed.Origin(
                    Feed.Kind.TOPIC, resume.position(), resume.reportedUntil(), "", receiver));
    if (resume != null) {
      feed.timeline().mark(resume.position(), resume.epochMicros());
    }
    recordClock = new RecordClock(feed.timeline());
  }

  AudioInput input() {
    return input;
  }

  void accept(ConsumerRecord<String, byte[]> record) {
    byte[] pcm = Objects.requireNonNullElse(record.value(), new byte[0]);
    PcmHeaders headers;
    try {
      headers = PcmHeaders.parse(record.headers(), layout.format());
      if (pcm.length > TopicSetup.MAX_PCM_RECORD_BYTES) {
        throw new IllegalArgumentException("it is over the limit of 16 MB; send smaller records");
      }
      if (headers.codec() == AudioCodec.OPUS && pcm.length > 0) {
        OpusClips.Decoded decoded = OpusClips.decode(pcm);
        pcm = decoded.pcm();
        headers = headers.decodedTo(decoded.format());
      }
    } catch (IllegalArgumentException malformed) {
      input.count(AudioInput.Fault.MALFORMED_RECORD);
      if (!complained) {
        complained = true;
        LOG.warn(
            "A record of channel {} at offset {} was dropped, and later ones like it will only be counted: {}",
            input.channel(),
            record.offset(),
            malformed.getMessage());
      }
      return;
    }
    if (pcm.length == 0) {
      // A spooling producer says so when its own source has gone quiet.
      if (headers.spooled()) {
        idle(Feed.Flow.RESTING);
      }
      return;
    }
    if (isRepeat(headers, pcm)) {
      input.count(AudioInput.Fault.REPEATED_RECORD);
      return;
    }
    spooled = headers.spooled();
    lastStampMillis = record.timestamp();
    if (converter != null && !converter.format().equals(headers.format())) {
      flush();
    }
    place(record, headers, pcm.length);
    if (pcm.length % headers.format().frameBytes() != 0) {
      input.count(AudioInput.Fault.ODD_RECORD);
    }
    if (joiner == null) {
      converterStart = feed.ring().position();
      converter = new PcmConverter(headers.format(), layout.side(), feed);
      joiner = new FrameJoiner(converter);
    }
    FrameJoiner current = joiner;
    byte[] audio = pcm;
    feed.inOneBatch(() -> current.write(audio));
    lastArrivalNanos = clock.steadyNanos();
  }

  /** Whether the quiet on the topic may be the uplink's, with the audio still to come. */
  boolean isSpooled() {
    return spooled;
  }

  Duration idleFor() {
    return Duration.ofNanos(clock.steadyNanos() - lastArrivalNanos);
  }

  long lastStampMillis() {
    return lastStampMillis;
  }

  Feed.Flow flow() {
    return feed.flow();
  }

  void idle(Feed.Flow flow) {
    if (joiner == null || joiner.isAligned() || flow == Feed.Flow.RESTING) {
      flush();
    }
    feed.setFlow(flow);
  }

  void end() {
    flush();
    feed.setFlow(Feed.Flow.ENDED);
  }

  /** Leaves whatever is under way to be replayed. Any thread may call it. */
  void abandon() {
    feed.setFlow(Feed.Flow.ABANDONED);
  }

  /**
   * Where a successor should resume, given the partition's next offset; null if this channel has
   * had no audio.
   */
  @Nullable Bookmark replayFrom(long nextOffset) {
    Feed.Progress progress = feed.progress();
    if (bookmarks.isEmpty()) {
      return resume == null ? null : resume.noEarlierThan(nextOffset);
    }
    if (isAtRest(progress)) {
      long end = feed.ring().position();
      return new Bookmark(nextOffset, end, feed.timeline().microsAt(end).orElseThrow(), end);
    }
    // An airing is noticed some way into it, and its evidence starts earlier still.
    long safe = progress.settled() - feed.historySamples();
    Bookmark chosen = bookmarks.removeFirst();
    while (!bookmarks.isEmpty() && bookmarks.getFirst().position() <= safe) {
      chosen = bookmarks.removeFirst();
    }
    bookmarks.addFirst(chosen);
    return new Bookmark(
        chosen.offset(), chosen.position(), chosen.epochMicros(), progress.reportedUntil());
  }

  /** Whether all its audio so far has been concluded and stored. */
  boolean isAtRest() {
    return isAtRest(feed.progress());
  }

  private boolean isAtRest(Feed.Progress progress) {
    return progress.concluded()
        && progress.settled() >= feed.ring().position()
        && converter == null;
  }

  /** Puts a record's start on the timeline, and bookmarks it if one is due. */
  private void place(ConsumerRecord<String, byte[]> record, PcmHeaders headers, int bytes) {
    Timeline timeline = feed.timeline();
    long stampMicros = record.timestamp() < 0 ? clock.wallMicros() : record.timestamp() * 1000;
    if (timeline.microsAt(position()).isEmpty()) {
      timeline.mark(position(), headers.captureMicros().orElse(stampMicros));
    }
    long expected = timeline.microsAt(position()).orElseThrow();
    long sequence = headers.sequence().orElse(-1);
    long missing = lastSequence < 0 ? 0 : Math.max(0, sequence - lastSequence - 1);
    boolean inSequence = lastSequence >= 0 && sequence == lastSequence + 1;
    lastSequence = sequence;
    if (missing > 0) {
      input.count(AudioInput.Fault.MISSING_RECORD);
    }
    boolean bookmarkDue =
        bookmarks.isEmpty()
            || (position() - bookmarks.getLast().position() >= BOOKMARK_SAMPLES
                && (joiner == null || joiner.isAligned()));

    if (headers.captureMicros().isPresent()) {
      long lateness = headers.captureMicros().getAsLong() - expected;
      if (lateness > (missing > 0 ? DRIFT_MICROS : JITTER_MICROS) && !inSequence) {
        gap(expected + lateness);
      } else if (Math.abs(lateness) > (bookmarkDue ? DRIFT_MICROS : JITTER_MICROS)) {
        // No audio is missing, so it is the producer's clock that moved.
        timeline.mark(position(), expected + lateness);
      }
    } else if (missing > 0) {
      long lostMicros =
          (long)
              Math.min(
                  missing * headers.format().seconds(bytes) * 1e6,
                  (double) Duration.ofDays(1).toMillis() * 1000);
      gap(Math.min(expected + lostMicros, Math.max(stampMicros, expected + 10_000_000)));
    } else {
      if (bookmarkDue && !bookmarks.isEmpty()) {
        recordClock.endWindow(position(), position() - bookmarks.getLast().position());
      }
      recordClock.observe(position(), stampMicros);
    }
    if (bookmarkDue) {
      bookmarks.add(
          new Bookmark(
              record.offset(),
              position(),
              timeline.microsAt(position()).orElseThrow(),
              Long.MIN_VALUE));
    }
  }

  private void gap(long resumeMicros) {
    flush();
    feed.gap(resumeMicros);
  }

  private long position() {
    return converter == null ? feed.ring().position() : converterStart + converter.samplesIn();
  }

  private void flush() {
    if (converter != null) {
      converter.finish();
    }
    converter = null;
    joiner = null;
  }

  /** Detects a record sent again, by its sequence number or capture time, and its checksum. */
  private boolean isRepeat(PcmHeaders headers, byte[] pcm) {
    if (headers.captureMicros().isEmpty() && headers.sequence().isEmpty()) {
      return false;
    }
    long captureMicros = headers.captureMicros().orElse(Long.MIN_VALUE);
    long sequence = headers.sequence().orElse(-1);
    crc.reset();
    crc.update(pcm);
    int identity =
        (int) crc.getValue()
            ^ Long.hashCode((captureMicros * 31 + sequence) * 0x9E37_79B9_7F4A_7C15L);
    boolean stepsBack =
        sequence >= 0
            ? sequence <= lastSequence
            : captureMicros < feed.timeline().microsAt(position()).orElse(Long.MIN_VALUE);
    // A spool sends again what it is unsure of, and its numbers rise even across its restarts.
    if (stepsBack
        && headers.spooled()
        && sequence >= 0
        && lastSequence - sequence < REMEMBERED_RECORDS) {
      return true;
    }
    for (int i = 0; stepsBack && i < Math.min(records, REMEMBERED_RECORDS); i++) {
      if (recentRecords[i] == identity) {
        return true;
      }
    }
    recentRecords[(int) (records++ % REMEMBERED_RECORDS)] = identity;
    return false;
  }
}
