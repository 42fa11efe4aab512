package io.spotwatch.app.config;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.ingest.file.FileSettings;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.logger.FolderSettings;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.match.Profile;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One entry under {@code channels}.
 *
 * @param zone null if it is the daemon's
 * @param loudness null if it is not measured
 */
public record ChannelConfig(
    String id,
    Profile profile,
    Origin origin,
    @Nullable ZoneId zone,
    @Nullable LoudnessStandard loudness) {
  /** The id of a multiplex that was given none. Its programmes go by their own names alone. */
  static final String UNNAMED_MULTIPLEX = "multiplex";

  /**
   * The channels that have a zone of their own: these, and those in {@code earlier} that are no
   * longer configured.
   */
  public static Map<String, ZoneId> zones(
      List<ChannelConfig> channels, Map<String, ZoneId> earlier) {
    Map<String, ZoneId> zones = new HashMap<>(earlier);
    channels.forEach(channel -> zones.compute(channel.id, (id, before) -> channel.zone));
    return zones;
  }

  /** Whether it stands for every programme of a multiplex. */
  public boolean isMultiplex() {
    return origin instanceof Url url && url.stream.track().isOfEveryProgram();
  }

  /** The channel of one of a multiplex's programmes. Its id is none that {@code isTaken}. */
  public ChannelConfig ofProgramme(int number, String name, Predicate<String> isTaken) {
    StreamSettings all = ((Url) origin).stream;
    String own = id.equals(UNNAMED_MULTIPLEX) ? name : id + "-" + name;
    return new ChannelConfig(
        isTaken.test(own) ? id + "-" + name + "-" + number : own,
        profile,
        new Url(
            new StreamSettings(
                all.url(),
                new TrackChoice(number, null, null),
                all.input(),
                all.stallTimeout(),
                all.userAgent())),
        zone,
        loudness);
  }

  public boolean isFromKafka() {
    return origin instanceof Topic;
  }

  /** Whether its audio is still there if it is read later. */
  public boolean canWait() {
    return origin instanceof Topic || origin instanceof Recording || origin instanceof Folder;
  }

  /** Where a channel's audio comes from. */
  public sealed interface Origin {}

  /** One input of a sound card, or its mix. */
  public record SoundCard(
      String device, InputSelector input, @Nullable Integer sampleRate, @Nullable Integer channels)
      implements Origin {}

  /** A key of a PCM topic. */
  public record Topic(String name, TopicInput input) implements Origin {}

  /** A network stream. */
  public record Url(StreamSettings stream) implements Origin {}

  /** An audio logger's files. */
  public record Folder(FolderSettings folder) implements Origin {}

  /** A recording. */
  public record Recording(FileSettings file) implements Origin {}
}
