package io.spotwatch.ingest.live;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.http.SegmentCursor;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a stream's connections share, so that each goes on where the last left off. */
record Station(
    StreamSettings settings,
    Ffmpeg ffmpeg,
    Http http,
    Clock clock,
    LiveFeed feed,
    ArrivalWriter arrivals,
    SegmentWriter segments,
    SegmentCursor cursor,
    @Nullable SharedStream shared) {
  /** How long a continuous stream may be late without having lost anything. */
  static final Duration JITTER = Duration.ofSeconds(10);

  /** These are sent the same way whoever listens, and whenever. */
  private static final Set<String> BROADCAST_SCHEMES = Set.of("udp", "rtp", "srt", "tcp");

  static Station of(
      StreamSettings settings,
      Ffmpeg ffmpeg,
      Http http,
      @Nullable SharedStream shared,
      AudioInput input,
      Clock clock) {
    LiveFeed feed = new LiveFeed(input, clock);
    boolean isServed = !BROADCAST_SCHEMES.contains(settings.scheme());
    return new Station(
        settings,
        ffmpeg,
        http,
        clock,
        feed,
        new ArrivalWriter(feed, JITTER, isServed, clock),
        new SegmentWriter(feed),
        new SegmentCursor(clock),
        shared);
  }
}
