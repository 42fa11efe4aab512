package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.relay.Dialer;
import io.spotwatch.audio.relay.Relay;
import io.spotwatch.io.InputException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a network stream. ffmpeg's own reconnection is left off: it splices the audio
 * with no sign of the loss, and it hangs on a stall.
 */
public final class AudioStream implements AutoCloseable {
  /** No file protocol, so a playlist cannot name this host's files, and no TLS but the relay's. */
  private static final String PROTOCOLS = "http,rtp,rtsp,rtmp,srt,tcp,udp,crypto,data";

  private final Decoder decoder;
  private final @Nullable Relay relay;
  private @Nullable SourceClock clock;

  /** It waits for nothing. {@code patience} is how long the stream may be silent. */
  public AudioStream(
      String url, TrackChoice choice, Duration patience, Ffmpeg ffmpeg, Dialer dialer)
      throws IOException {
    Map<String, String> options = new HashMap<>();
    options.put("protocol_whitelist", PROTOCOLS);
    // Joined in mid-frame, an MP3 stream would otherwise be probed for a megabyte: two minutes.
    options.put("formatprobesize", "8192");
    options.put("analyzeduration", "2000000");
    // A stream is never sought in, yet its table of places to seek to would grow to a megabyte.
    options.put("indexmem", "4096");
    if (url.startsWith("rtsp:")) {
      // Only with this does ffmpeg try TCP when nothing comes over UDP.
      options.put("timeout", "" + patience.toNanos() / 1000 / 3);
    }
    relay = Relay.serves(url) ? new Relay(url, dialer, patience, this::close) : null;
    if (relay != null) {
      options.putAll(relay.decoderOptions());
    }
    String address = relay == null ? url : relay.decoderUrl();
    try {
      decoder = ffmpeg.decode(new DecodeRequest(url, address, options, choice, true));
    } catch (IOException failure) {
      Optional.ofNullable(relay).ifPresent(Relay::close);
      throw failure;
    }
  }

  /** Waits for the stream's header. Call it once, first. */
  public Decoder.Opened open() throws IOException {
    try {
      Decoder.Opened opened = decoder.open();
      if (opened.track().channels() > PcmFormat.MAX_CHANNELS) {
        throw new IOException("it has more than " + PcmFormat.MAX_CHANNELS + " audio channels");
      }
      clock = new SourceClock(decoder, opened, complaint -> {});
      return opened;
    } catch (IOException failure) {
      throw explained(failure);
    }
  }

  /** Waits for the next piece. A stream has no proper end, so its end is a failure. */
  public Piece next() throws IOException {
    try {
      Piece piece = Objects.requireNonNull(clock).next();
      if (piece == null) {
        throw new IOException("the stream ended");
      }
      return piece;
    } catch (IOException failure) {
      throw explained(failure);
    }
  }

  /** Breaks a wait in progress. Any thread may call it, more than once. */
  @Override
  public void close() {
    decoder.close();
    if (relay != null) {
      relay.close();
    }
  }

  private IOException explained(IOException failure) {
    return relay == null
        ? failure
        : new IOException(relay.explain(InputException.explain(failure)), failure);
  }
}
