package io.spotwatch.source;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.audio.FfmpegProcess;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * A network stream, decoded by ffmpeg. ffmpeg's own reconnection is left off: it splices the audio
 * with no sign of the loss, and it hangs on a stall.
 */
public final class StreamSource extends LiveSource {
  /** No file protocol, so a playlist from a server cannot name this host's files. */
  private static final String PROTOCOLS =
      String.join(",", StreamSettings.SCHEMES) + ",tls,crypto,httpproxy";

  private final StreamSettings settings;
  private final Ffmpeg ffmpeg;

  public StreamSource(StreamSettings settings, Ffmpeg ffmpeg, AudioInput input, Clock clock) {
    super(
        Map.of(input, settings.input()),
        Duration.ofSeconds(isPlaylist(settings.url()) ? 30 : 10),
        clock);
    this.settings = settings;
    this.ffmpeg = ffmpeg;
  }

  @Override
  Duration stallTimeout() {
    // A playlist delivers a whole segment at a time, and segments last up to ten seconds.
    return Objects.requireNonNullElse(
        settings.stallTimeout(), Duration.ofSeconds(isPlaylist(settings.url()) ? 30 : 10));
  }

  @Override
  Connection connect() throws IOException {
    // Joined in mid-frame, an MP3 stream would otherwise be probed for a megabyte: two minutes.
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-protocol_whitelist",
                PROTOCOLS,
                "-formatprobesize",
                "8192",
                "-analyzeduration",
                "2000000"));
    if (settings.url().startsWith("https:") || settings.url().startsWith("rtmps:")) {
      arguments.addAll(List.of("-tls_verify", "1"));
    }
    // By default ffmpeg gives up once two thirds of the frames so far were damaged.
    arguments.addAll(List.of("-i", settings.url(), "-max_error_rate", "1", "-flush_packets", "1"));
    arguments.addAll(Ffmpeg.decodeTo(selector()));
    return new Decoder(ffmpeg.start(arguments));
  }

  private String selector() {
    String program = settings.program() == null ? "0" : "0:p:" + settings.program();
    return program
        + (settings.language() == null ? ":a:0" : ":a:m:language:" + settings.language());
  }

  private static boolean isPlaylist(String url) {
    return url.toLowerCase(Locale.ROOT).contains("m3u8");
  }

  private record Decoder(FfmpegProcess process) implements Connection {
    @Override
    public PcmFormat format() {
      return Ffmpeg.DECODED;
    }

    @Override
    public int read(byte[] buffer) throws IOException {
      int count = process.output().read(buffer);
      if (count > 0) {
        return count;
      }
      if (process.succeeded(Duration.ofSeconds(2)) || process.lastComplaint().isEmpty()) {
        throw new IOException("the stream ended");
      }
      boolean noTrack =
          process.firstComplaint().contains("matches no streams")
              || process.lastComplaint().contains("To ignore this");
      throw new IOException(
          noTrack
              ? "the stream has no such audio track; check program and language"
              : process.lastComplaint());
    }

    @Override
    public void close() {
      process.close();
    }
  }
}
