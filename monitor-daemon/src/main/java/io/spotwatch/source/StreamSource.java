package io.spotwatch.source;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.decode.AudioStream;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.relay.Dialer;
import io.spotwatch.time.Clock;
import java.io.IOException;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A network stream. */
public final class StreamSource extends LiveSource {
  static final String DASH_WARNING =
      "DASH is not followed reliably: segments may be lost, and airings dated seconds late. Use the station's HLS or Icecast address.";

  private static final Logger LOG = LoggerFactory.getLogger(StreamSource.class);
  private static final Duration STEADY_JITTER = Duration.ofSeconds(10);

  /** A playlist delivers a whole segment at a time, and segments last up to ten seconds. */
  private static final Duration SEGMENTED_JITTER = Duration.ofSeconds(30);

  private final StreamSettings settings;
  private final Ffmpeg ffmpeg;
  private final Dialer dialer;
  private volatile boolean isSegmented;
  private String lastTracks = "";

  public StreamSource(
      StreamSettings settings, Ffmpeg ffmpeg, Dialer dialer, AudioInput input, Clock clock) {
    super(Map.of(input, settings.input()), clock);
    this.settings = settings;
    this.ffmpeg = ffmpeg;
    this.dialer = dialer;
    isSegmented = settings.url().toLowerCase(Locale.ROOT).contains("m3u8");
  }

  @Override
  Duration jitter() {
    return isSegmented ? SEGMENTED_JITTER : STEADY_JITTER;
  }

  @Override
  Duration stallTimeout() {
    return Objects.requireNonNullElse(settings.stallTimeout(), jitter());
  }

  @Override
  Connection connect() throws IOException {
    AudioStream stream =
        new AudioStream(settings.url(), settings.track(), stallTimeout(), ffmpeg, dialer);
    return new Connection() {
      @Override
      public PcmFormat open() throws IOException {
        Decoder.Opened opened = stream.open();
        isSegmented = Set.of("hls", "dash").contains(opened.contents().container());
        if (opened.contents().container().equals("dash") && lastTracks.isEmpty()) {
          LOG.warn(DASH_WARNING);
        }
        logChoice(opened);
        return opened.format();
      }

      @Override
      public Piece next() throws IOException {
        return stream.next();
      }

      @Override
      public void close() {
        stream.close();
      }
    };
  }

  private void logChoice(Decoder.Opened opened) {
    List<AudioTrack> all = opened.contents().tracks();
    String tracks =
        TrackChoice.list(List.of(opened.track()), all) + ", of " + TrackChoice.list(all, all);
    if (all.size() > 1 && !tracks.equals(lastTracks)) {
      LOG.info("Listening to {}. The keys program, language and track choose another.", tracks);
    }
    lastTracks = tracks;
  }
}
