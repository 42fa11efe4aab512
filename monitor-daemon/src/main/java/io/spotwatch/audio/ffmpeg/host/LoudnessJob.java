package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.LoudnessMeter;
import java.io.IOException;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Measures footage's loudness, on as many channels as it has at its widest. */
final class LoudnessJob {
  private static final String METER = "ebur128@meter";

  private LoudnessJob() {}

  static LoudnessMeter.Reading run(Footage footage, LoudnessMeter meter) throws IOException {
    NavigableMap<Integer, String> layouts = new TreeMap<>();
    TrackDecoder.decodeAll(
        footage,
        false,
        frame -> {
          if (frame.pts() >= 0 && frame.pts() < meter.lengthMicros()) {
            layouts.computeIfAbsent(
                frame.ch_layout().nb_channels(), channels -> Filters.speakersOf(frame));
          }
        });
    if (layouts.isEmpty()) {
      throw new Decoder.Failure("its sound could not be decoded");
    }
    try (Filters filters = new Filters(frame -> meter.filters(layouts.lastKey()), frame -> {})) {
      SoundTrack.play(footage, layouts.lastEntry().getValue(), filters);
      return new LoudnessMeter.Reading(
          filters.reading(METER, "integrated"), filters.reading(METER, "true_peak"));
    }
  }
}
