package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Footage;
import java.io.IOException;

/** Footage's sound in one form, whatever it changes between, and with nothing twice. */
final class SoundTrack {
  static final int RATE = 48_000;

  /** Timestamps are rounded. */
  private static final long ROUNDING_MICROS = 5000;

  private SoundTrack() {}

  /** {@code speakers} is a layout as ffmpeg writes it. */
  static void play(Footage footage, String speakers, Filters into) throws IOException {
    long[] endMicros = {Long.MIN_VALUE};
    try (Filters conform =
        new Filters(
            frame ->
                "aformat=sample_fmts=fltp:sample_rates=" + RATE + ":channel_layouts=" + speakers,
            into::add)) {
      TrackDecoder.decodeAll(
          footage,
          false,
          frame -> {
            if (frame.pts() + ROUNDING_MICROS >= endMicros[0] && frame.sample_rate() > 0) {
              endMicros[0] = frame.pts() + 1_000_000L * frame.nb_samples() / frame.sample_rate();
              conform.add(frame);
            }
          });
      conform.drain();
    }
    into.drain();
  }
}
