package io.spotwatch.app.config;

import static io.spotwatch.app.config.Keys.or;

import io.spotwatch.app.config.Keys.Between;
import io.spotwatch.app.config.Keys.Form;
import io.spotwatch.app.config.Keys.Secret;
import io.spotwatch.app.config.Keys.Section;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.file.FileSettings;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.live.SharedStream;
import io.spotwatch.ingest.live.SoundCardSource;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.logger.FolderSettings;
import io.spotwatch.ingest.logger.NamePattern;
import io.spotwatch.ingest.logger.Naming;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.match.Profile;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One entry under {@code channels}. */
@Section
record ChannelSection(
    @Form(pattern = "\\S\\P{Cc}{0,199}", inWords = "one line of at most 200 characters")
        @Nullable String id,
    @Nullable CardSection soundCard,
    @Nullable TopicSection kafka,
    @Secret @Nullable String url,
    @Nullable FileSection file,
    @Nullable FolderSection folder,
    @Nullable ZoneId timeZone,
    @Between({"1", "1000"}) @Nullable Integer track,
    @Nullable Profile profile,
    Values.@Nullable Program program,
    @Nullable LoudnessStandard loudness,
    @Form(
            pattern = "[A-Za-z]{2,3}(-[A-Za-z]{2,4})?",
            inWords = "a language code as the stream has it, like eng or deu")
        @Nullable String language,
    @Nullable InputSelector input,
    @Between({"1s", "10m"}) @Nullable Duration stallTimeout,
    @Form(pattern = "[ -~]{1,500}", inWords = "one line of ASCII, like VLC/3.0.20")
        @Nullable String userAgent) {
  private static final List<String> ORIGINS =
      List.of("soundCard", "kafka", "url", "file", "folder");

  /** The keys that suit only some sources, and those sources. */
  private static final Map<String, List<String>> BESIDE =
      Map.of(
          "program",
          List.of("url", "file", "folder"),
          "language",
          List.of("url", "file", "folder"),
          "track",
          List.of("url", "file", "folder"),
          "input",
          List.of("url", "file", "folder"),
          "loudness",
          List.of("soundCard", "url", "file", "folder"),
          "stallTimeout",
          List.of("url"),
          "userAgent",
          List.of("url"));

  @Section(isOptional = true, hasShortForm = true)
  record CardSection(
      @Nullable String device,
      @Nullable InputSelector input,
      @Between({"" + PcmFormat.MIN_RATE, "" + PcmFormat.MAX_RATE}) @Nullable Integer sampleRate,
      @Between({"1", "" + PcmFormat.MAX_CHANNELS}) @Nullable Integer channels) {
    ChannelConfig.Origin origin(Place place) {
      InputSelector side =
          input == null || input.equals(InputSelector.MIX) ? InputSelector.FIRST_PAIR : input;
      if (channels != null && channels <= side.first()) {
        throw place
            .at("channels")
            .error(
                "soundCard.channels is too few to have its input; make it at least "
                    + (side.first() + 1));
      }
      return new ChannelConfig.SoundCard(
          or(device, SoundCardSource.DEFAULT_DEVICE), side, sampleRate, channels);
    }
  }

  @Section(isOptional = true, hasShortForm = true)
  record TopicSection(
      @Form(pattern = KafkaSection.TOPIC, inWords = KafkaSection.TOPIC_IN_WORDS)
          @Nullable String topic,
      @Between({"" + PcmFormat.MIN_RATE, "" + PcmFormat.MAX_RATE}) @Nullable Integer sampleRate,
      @Between({"1", "" + PcmFormat.MAX_CHANNELS}) @Nullable Integer channels,
      @Nullable InputSelector input) {
    ChannelConfig.Origin origin(Place place, @Nullable KafkaSettings broker) {
      InputSelector side = or(input, InputSelector.MIX);
      if (broker == null) {
        throw place.error(
            "this channel reads from Kafka, but no broker is named; add kafka.bootstrapServers at the top level");
      } else if (side.first() > 1) {
        throw place
            .at("input")
            .error("kafka.input must be mix, left or right; send each station under its own key");
      }
      return new ChannelConfig.Topic(
          or(topic, broker.topics().pcm()),
          new TopicInput(PcmFormat.s16(or(sampleRate, Samples.RATE), or(channels, 1)), side));
    }
  }

  @Section(isOptional = true, hasShortForm = true)
  record FileSection(
      @Nullable Path path,
      Dates.@Nullable Stamp start,
      @Form(
              pattern = "(?i)max|\\d{1,6}(\\.\\d+)?",
              inWords = "a number like 1 for real time, or max")
          @Nullable String speed) {
    ChannelConfig.Origin origin(
        Place place, @Nullable ZoneId zone, TrackChoice choice, InputSelector side) {
      ZoneId startZone = start == null || start.offset() == null ? zone : start.offset();
      if (start != null && startZone == null) {
        throw place
            .at("start")
            .error(
                "this is a local time, and no zone is stated; set timeZone, or end it with Z or an offset like +01:00");
      }
      return new ChannelConfig.Recording(
          new FileSettings(
              place.at("path").require(path, "name the recording"),
              start == null ? null : start.start(Objects.requireNonNull(startZone)),
              new PlaybackSettings(
                  new FileOptions(choice, null),
                  side,
                  speed == null || speed.equalsIgnoreCase("max") ? 0 : Double.parseDouble(speed),
                  null)));
    }
  }

  @Section(isOptional = true, hasShortForm = true)
  record FolderSection(@Nullable Path path, @Nullable NamePattern namePattern) {}

  ChannelConfig channel(Place place, @Nullable KafkaSettings broker, Conventions conventions) {
    boolean isMultiplex = program != null && program.number() == TrackChoice.EVERY_PROGRAM;
    String name =
        isMultiplex
            ? or(id, ChannelConfig.UNNAMED_MULTIPLEX)
            : place.at("id").require(id, "give each channel a name");
    if (isMultiplex
        && (url == null || !SharedStream.canCarry(url) || language != null || track != null)) {
      throw place
          .at("program")
          .error(
              "program: all takes the main sound of each programme at a udp, rtp, srt, tcp or http url; for anything else, list each programme as a channel, by its number");
    }
    requireOneSource(place, name);
    if (name.equals(TopicInput.EVERY_KEY) && kafka == null) {
      throw place
          .at("id")
          .error("the id \"*\" means every key of a topic, so it needs a kafka source");
    } else if (name.equals(TopicInput.EVERY_KEY) && timeZone != null) {
      throw place
          .at("timeZone")
          .error(
              "the id \"*\" stands for many stations, so it has no timeZone; list each key that needs one as a channel of its own");
    }
    return new ChannelConfig(
        name, or(profile, Profile.LINE), origin(place, broker, conventions), timeZone, loudness);
  }

  private void requireOneSource(Place place, String name) {
    List<String> given = ORIGINS.stream().filter(key -> place.at(key).isWritten()).toList();
    if (given.size() != 1) {
      throw place.error(
          "the channel \""
              + name
              + "\" needs exactly one source: soundCard, kafka, url, file or folder"
              + (given.isEmpty() ? "" : ". It has " + String.join(" and ", given)));
    }
    BESIDE.forEach(
        (key, sources) -> {
          if (place.at(key).isWritten() && !sources.containsAll(given)) {
            throw place
                .at(key)
                .error(
                    "%s belongs beside %s only; %s"
                        .formatted(
                            key,
                            String.join(" or ", sources),
                            key.equals("input") ? "move it under " + given.get(0) : "remove it"));
          }
        });
  }

  private ChannelConfig.Origin origin(
      Place place, @Nullable KafkaSettings broker, Conventions conventions) {
    ZoneId zone = timeZone == null ? conventions.zone() : timeZone;
    TrackChoice choice =
        new TrackChoice(program == null ? null : program.number(), language, track);
    InputSelector side = or(input, InputSelector.MIX);
    if (soundCard != null) {
      return soundCard.origin(place.at("soundCard"));
    } else if (kafka != null) {
      return kafka.origin(place.at("kafka"), broker);
    } else if (file != null) {
      return file.origin(place.at("file"), zone, choice, side);
    } else if (folder != null) {
      return new ChannelConfig.Folder(
          new FolderSettings(
              place
                  .at("folder")
                  .at("path")
                  .require(folder.path, "name the folder that the logger writes to"),
              new Naming(folder.namePattern, zone, conventions.dateOrder()),
              choice,
              side));
    }
    String[] parts = place.at("url").require(url, "give the stream's address").split("://", 2);
    String scheme = parts[0].toLowerCase(Locale.ROOT);
    if (parts.length < 2 || !StreamSettings.SCHEMES.contains(scheme) || !parts[1].matches("\\S+")) {
      throw place
          .at("url")
          .error(
              place.at("url").name()
                  + " must be an address that begins with one of "
                  + String.join("://, ", StreamSettings.SCHEMES)
                  + "://, with no spaces");
    }
    return new ChannelConfig.Url(
        new StreamSettings(
            scheme + "://" + parts[1], choice, side, stallTimeout, or(userAgent, Http.USER_AGENT)));
  }
}
