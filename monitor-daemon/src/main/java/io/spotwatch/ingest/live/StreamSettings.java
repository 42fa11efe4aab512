package io.spotwatch.ingest.live;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.io.Secrets;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A network stream.
 *
 * @param stallTimeout how long it may send nothing before it is reconnected; null for the usual
 */
public record StreamSettings(
    String url,
    TrackChoice track,
    InputSelector input,
    @Nullable Duration stallTimeout,
    String userAgent) {
  public static final List<String> SCHEMES =
      List.of("http", "https", "rtp", "rtsp", "rtmp", "rtmps", "srt", "tcp", "udp");

  /** Without the "://". */
  String scheme() {
    return url.substring(0, url.indexOf(':'));
  }

  @Override
  public String toString() {
    return Secrets.redact(url);
  }
}
