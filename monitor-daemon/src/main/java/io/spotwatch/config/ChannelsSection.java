package io.spotwatch.config;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.source.FileSettings;
import io.spotwatch.source.SoundCardSource;
import io.spotwatch.source.StreamSettings;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the list of channels. */
final class ChannelsSection {
  private static final List<String> ORIGINS = List.of("soundCard", "kafka", "url", "file");
  private static final List<String> STREAM_KEYS =
      List.of("program", "language", "input", "stallTimeout");

  private ChannelsSection() {}

  static List<ChannelConfig> read(Section root, @Nullable KafkaSettings kafka, ZoneId zone) {
    if (!root.has("channels")) {
      throw root.error(
          "channels",
          "channels is missing; list at least one, like \"channels: [{id: radio-1, url: http://host/stream}]\"");
    }
    Map<String, ChannelConfig> channels = new LinkedHashMap<>();
    Map<String, Integer> cardRates = new HashMap<>();
    for (Section entry :
        root.list(
            "channels",
            "id",
            "soundCard",
            "kafka",
            "url",
            "file",
            "profile",
            "program",
            "language",
            "input",
            "stallTimeout")) {
      String id =
          entry.required(
              "id",
              Values.matching("\\S\\P{Cc}{0,199}", "one line of at most 200 characters"),
              "give each channel a name");
      ChannelConfig channel =
          new ChannelConfig(
              id,
              entry.get("profile", Values.oneOf(Profile.class), Profile.LINE),
              origin(entry, id, kafka, zone));
      String key = id;
      if (id.equals(TopicInput.EVERY_KEY)) {
        if (!(channel.origin() instanceof ChannelConfig.Topic topic)) {
          throw entry.error(
              "id", "the id \"*\" means every key of a topic, so it needs a kafka source");
        }
        key += topic.name();
      }
      if (channels.put(key, channel) != null) {
        throw entry.error(
            "id", "the channel \"" + id + "\" is listed twice; give each channel its own id");
      }
      if (channel.origin() instanceof ChannelConfig.SoundCard card
          && card.sampleRate() != null
          && !cardRates
              .computeIfAbsent(card.device(), device -> card.sampleRate())
              .equals(card.sampleRate())) {
        throw entry.error(
            "soundCard",
            "channels that share the sound card \""
                + card.device()
                + "\" must have the same sampleRate");
      }
    }
    return List.copyOf(channels.values());
  }

  private static ChannelConfig.Origin origin(
      Section entry, String id, @Nullable KafkaSettings kafka, ZoneId zone) {
    List<String> given = ORIGINS.stream().filter(entry::has).toList();
    if (given.size() != 1) {
      throw entry.error(
          "id",
          "the channel \""
              + id
              + "\" needs exactly one source: soundCard, kafka, url or file"
              + (given.isEmpty() ? "" : ". It has " + String.join(" and ", given)));
    }
    for (String key : STREAM_KEYS) {
      if (entry.has(key) && !entry.has("url")) {
        throw entry.error(
            key,
            key
                + " belongs beside url only; "
                + (key.equals("input") && !entry.has("file")
                    ? "move it under " + given.get(0)
                    : "remove it"));
      }
    }
    return switch (given.get(0)) {
      case "soundCard" ->
          soundCard(entry.sectionOrValue("soundCard", "device", "input", "sampleRate"));
      case "kafka" -> {
        if (kafka == null) {
          throw entry.error(
              "kafka",
              "the channel \""
                  + id
                  + "\" reads from Kafka, but no broker is named; add kafka.bootstrapServers at the top level");
        }
        yield topic(
            entry.sectionOrValue("kafka", "topic", "sampleRate", "channels", "input"), kafka);
      }
      case "url" -> stream(entry);
      default -> file(entry.sectionOrValue("file", "path", "start", "speed"), zone);
    };
  }

  private static ChannelConfig.Origin soundCard(Section card) {
    return new ChannelConfig.SoundCard(
        card.get("device", text -> text, SoundCardSource.DEFAULT_DEVICE),
        side(card),
        sampleRate(card));
  }

  private static ChannelConfig.Origin topic(Section topic, KafkaSettings kafka) {
    PcmFormat format =
        PcmFormat.s16(
            Objects.requireNonNullElse(sampleRate(topic), Samples.RATE),
            topic.get("channels", Values.integer(1, PcmFormat.MAX_CHANNELS), 1));
    return new ChannelConfig.Topic(
        topic.get("topic", KafkaSection.TOPIC, kafka.topics().pcm()),
        new TopicInput(format, side(topic)));
  }

  private static ChannelConfig.Origin stream(Section entry) {
    String schemes = String.join("|", StreamSettings.SCHEMES);
    String url =
        entry.required(
            "url",
            Values.matching(
                "(?i:" + schemes + ")://\\S+",
                "an address that begins with one of " + schemes.replace("|", "://, ") + "://"),
            "give the stream's address");
    int colon = url.indexOf(':');
    return new ChannelConfig.Url(
        new StreamSettings(
            url.substring(0, colon).toLowerCase(Locale.ROOT) + url.substring(colon),
            entry.optional("program", Values.integer(1, 65_535)),
            entry.optional(
                "language",
                Values.matching(
                    "[A-Za-z]{2,3}(-[A-Za-z]{2,4})?",
                    "a language code as the stream has it, like eng or deu")),
            side(entry),
            entry.optional("stallTimeout", Values.duration("1s", "10m"))));
  }

  private static ChannelConfig.Origin file(Section file, ZoneId zone) {
    Function<String, String> speed =
        Values.matching("(?i)max|\\d{1,6}(\\.\\d+)?", "a number like 1 for real time, or max");
    return new ChannelConfig.Recording(
        new FileSettings(
            file.required("path", file::path, "name the recording"),
            file.optional("start", text -> Values.stamp(text).start(zone)),
            file.get(
                "speed",
                speed.andThen(text -> text.equalsIgnoreCase("max") ? 0 : Double.parseDouble(text)),
                0.0)));
  }

  private static InputSelector side(Section section) {
    return section.get(
        "input",
        text ->
            text.equalsIgnoreCase("mono")
                ? InputSelector.MIX
                : Values.oneOf(InputSelector.class).apply(text),
        InputSelector.MIX);
  }

  private static @Nullable Integer sampleRate(Section section) {
    return section.optional("sampleRate", Values.integer(PcmFormat.MIN_RATE, PcmFormat.MAX_RATE));
  }
}
