package io.spotwatch.faults;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Periods;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The minute that every simulated channel airs, and the truth about it. */
final class Programme {
  static final int SECONDS = 60;
  static final List<String> TOPIC_CHANNELS = List.of("topic-1", "topic-2");
  static final String LIVE_CHANNEL = "live";
  static final List<String> CHANNELS = List.of("topic-1", "topic-2", LIVE_CHANNEL);

  private static final Sound TEA = Sound.ad(5, 8);
  private static final short[] AUDIO =
      Studio.talk(8)
          .then(
              Studio.COFFEE,
              Studio.song(10),
              TEA,
              Studio.COFFEE,
              Sound.speech(52, 9),
              TEA,
              Sound.music(53, 9))
          .toSamples();

  /** What truly aired. */
  record Aired(String channel, String templateId, Periods time) {
    boolean isReportedBy(Detection found) {
      return found.channel().equals(channel)
          && found.templateId().equals(templateId)
          && time.contains(found.start().plusMillis((long) (found.airtimeSeconds() * 500)));
    }
  }

  private Programme() {}

  static void saveAds(Path folder) throws IOException {
    Studio.COFFEE.save(folder.resolve("coffee.wav"));
    TEA.save(folder.resolve("tea.wav"));
  }

  /** Each channel is two seconds ahead of the one before. */
  static short[] audio(String channel, int fromSample, int count) {
    int at = fromSample + 2 * CHANNELS.indexOf(channel) * Samples.RATE;
    return Arrays.copyOfRange(AUDIO, at, at + count);
  }

  static List<Aired> airings() {
    return CHANNELS.stream()
        .flatMap(
            channel ->
                Stream.of(
                    aired(channel, "coffee", 8, 6),
                    aired(channel, "tea", 24, 8),
                    aired(channel, "coffee", 32, 6),
                    aired(channel, "tea", 47, 8)))
        .toList();
  }

  private static Aired aired(String channel, String templateId, int startSecond, int seconds) {
    Instant start = Bus.START.plusSeconds(startSecond - 2L * CHANNELS.indexOf(channel));
    return new Aired(channel, templateId, Periods.between(start, start.plusSeconds(seconds)));
  }
}
