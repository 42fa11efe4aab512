package io.spotwatch.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.Detection;
import io.spotwatch.kafka.audio.PcmHeaders;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A long broadcast of known airings, and the comparison of what was published with it. */
public final class Ledger {
  /** What truly aired. */
  public record Aired(String channel, String templateId, double startSeconds) {}

  /** How the published detections differ from the truth; all empty if they do not. */
  public record Audit(
      int aired, int records, List<Aired> lost, List<Aired> underTwoIds, List<Detection> wrong) {
    public void assertClean() {
      assertThat(lost).as("lost").isEmpty();
      assertThat(underTwoIds).as("under two ids").isEmpty();
      assertThat(wrong).as("false, incomplete, mistimed or without whole evidence").isEmpty();
    }

    @Override
    public String toString() {
      return "%d airings in %d records: %d lost, %d under two ids, %d wrong"
          .formatted(aired, records, lost.size(), underTwoIds.size(), wrong.size());
    }
  }

  /** Coffee at 4 s and tyres at 14 s, over and over. */
  public static final Sound LOOP =
      Studio.talk(4).then(Studio.COFFEE, Studio.song(4), Studio.TYRES, Sound.speech(53, 4));

  private static final byte[] PCM = LOOP.toBytes();

  private Ledger() {}

  /** The record for one half second of a channel. Each channel joins the loop at its own place. */
  public static ProducerRecord<String, byte[]> record(Bus bus, String channel, int half) {
    int at = (half + shift(channel)) % 60 * 16_000;
    byte[] pcm =
        half + shift(channel) < 60
            ? Arrays.copyOf(PCM, 16_000)
            : Arrays.copyOfRange(PCM, at, at + 16_000);
    return new PcmHeaders(
            Samples.FORMAT,
            OptionalLong.of(Timeline.micros(Bus.START) + half * 500_000L),
            OptionalLong.of(half),
            false)
        .toRecord(bus.topics().pcm(), channel, pcm);
  }

  /** How many half seconds a channel needs for a number of whole loops, after its lead-in. */
  public static int halves(String channel, int loops) {
    return 60 * (loops + 1) - shift(channel);
  }

  public static Audit audit(Collection<String> channels, int loops, List<Detection> published) {
    List<Aired> lost = new ArrayList<>();
    List<Aired> underTwoIds = new ArrayList<>();
    Set<Detection> wrong = new HashSet<>(published);
    Map<String, List<Detection>> byChannel =
        published.stream().collect(Collectors.groupingBy(Detection::channel));
    for (String channel : channels) {
      for (int airing = 0; airing < 2 * loops; airing++) {
        int loop = airing / 2 + 1;
        Aired aired =
            new Aired(
                channel,
                airing % 2 == 0 ? "coffee" : "tyres",
                30 * loop + (airing % 2 == 0 ? 4 : 14) - shift(channel) / 2.0);
        List<Detection> matches =
            byChannel.getOrDefault(channel, List.of()).stream()
                .filter(found -> isRight(found, aired))
                .toList();
        matches.forEach(wrong::remove);
        long ids = matches.stream().map(Detection::id).distinct().count();
        if (ids != 1) {
          (ids == 0 ? lost : underTwoIds).add(aired);
        }
      }
    }
    return new Audit(
        channels.size() * loops * 2, published.size(), lost, underTwoIds, List.copyOf(wrong));
  }

  private static boolean isRight(Detection found, Aired aired) {
    return found.templateId().equals(aired.templateId)
        && found.complete()
        && Math.abs(Bus.secondsAfterStart(found.start()) - aired.startSeconds) < 0.05
        && found.evidence() != null
        && found.evidence().seconds() > found.airtimeSeconds() + 5.9;
  }

  private static int shift(String channel) {
    return Math.floorMod(channel.hashCode() * 7, 60);
  }
}
