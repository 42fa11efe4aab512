package io.spotwatch.app.config;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.file.FileSettings;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.live.SoundCardSource;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.logger.FolderSettings;
import io.spotwatch.ingest.logger.NamePattern;
import io.spotwatch.ingest.logger.Naming;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.match.Profile;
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
public final class ChannelsSection {
  private static final List<String> ORIGINS =
      List.of("soundCard", "kafka", "url", "file", "folder");

  /** The keys that suit only some sources, and those sources. */
  private static final Map<String, List<String>> BESIDE =
      Map.of(
          "program", List.of("url", "file", "folder"),
          "language", List.of("url", "file", "folder"),
          "track", List.of("url", "file", "folder"),
          "input", List.of("url", "file", "folder"),
          "stallTimeout", List.of("url"),
          "userAgent", List.of("url"));

  private ChannelsSection() {}

  static List<ChannelConfig> read(
      Section root, @Nullable KafkaSettings kafka, Conventions conventions) {
    Map<String, ChannelConfig> channels = new LinkedHashMap<>();
    Map<String, Integer> cardFormats = new HashMap<>();
    for (Section entry :
        root.list(
            "channels",
            "id",
            "soundCard",
            "kafka",
            "url",
            "file",
            "folder",
            "timeZone",
            "track",
            "profile",
            "program",
            "language",
            "input",
            "stallTimeout",
            "userAgent")) {
      ChannelConfig channel = channel(entry, kafka, conventions);
      String id = channel.id();
      String key = id;
      if (id.equals(TopicInput.EVERY_KEY)) {
        if (channel.zone() != null) {
          throw entry.error(
              "timeZone",
              "the id \"*\" stands for many stations, so it has no timeZone; list each key that needs one as a channel of its own");
        }
        key += ((ChannelConfig.Topic) channel.origin()).name();
      }
      if (channels.put(key, channel) != null) {
        throw entry.error(
            "id", "the channel \"" + id + "\" is listed twice; give each channel its own id");
      }
      if (channel.origin() instanceof ChannelConfig.SoundCard card) {
        requireShared(entry, card, "sampleRate", card.sampleRate(), cardFormats);
        requireShared(entry, card, "channels", card.channels(), cardFormats);
      }
    }
    return List.copyOf(channels.values());
  }

  /**
   * Reads a stream's channel from its keys, as a form sends them.
   *
   * @throws InputException naming the key, the cause and the remedy
   */
  public static ChannelConfig stream(Map<String, String> keys) {
    YamlFile form = new YamlFile(keys);
    Section entry =
        new Section(
            form,
            "",
            form.root(),
            List.of(
                "id",
                "url",
                "timeZone",
                "program",
                "language",
                "track",
                "input",
                "profile",
                "stallTimeout",
                "userAgent"));
    entry.required("url", text -> text, "give the stream's address");
    return channel(entry, null, Conventions.in(null));
  }

  private static ChannelConfig channel(
      Section entry, @Nullable KafkaSettings kafka, Conventions conventions) {
    String id =
        entry.required(
            "id",
            Values.matching("\\S\\P{Cc}{0,199}", "one line of at most 200 characters"),
            "give each channel a name");
    ChannelConfig channel =
        new ChannelConfig(
            id,
            entry.get("profile", Values.oneOf(Profile.class), Profile.LINE),
            origin(entry, id, kafka, conventions),
            entry.optional("timeZone", Values::zone));
    if (id.equals(TopicInput.EVERY_KEY) && !channel.isFromKafka()) {
      throw entry.error(
          "id", "the id \"*\" means every key of a topic, so it needs a kafka source");
    }
    return channel;
  }

  private static void requireShared(
      Section entry,
      ChannelConfig.SoundCard card,
      String key,
      @Nullable Integer value,
      Map<String, Integer> stated) {
    if (value != null
        && !stated.computeIfAbsent(key + " " + card.device(), first -> value).equals(value)) {
      throw entry.error(
          "soundCard",
          "channels that share the sound card \"" + card.device() + "\" must have the same " + key);
    }
  }

  private static ChannelConfig.Origin origin(
      Section entry, String id, @Nullable KafkaSettings kafka, Conventions conventions) {
    List<String> given = ORIGINS.stream().filter(entry::has).toList();
    if (given.size() != 1) {
      throw entry.error(
          "id",
          "the channel \""
              + id
              + "\" needs exactly one source: soundCard, kafka, url, file or folder"
              + (given.isEmpty() ? "" : ". It has " + String.join(" and ", given)));
    }
    for (String key : entry.keys()) {
      List<String> sources = BESIDE.getOrDefault(key, given);
      if (!sources.containsAll(given)) {
        throw entry.error(
            key,
            key
                + " belongs beside "
                + String.join(" or ", sources)
                + " only; "
                + (key.equals("input") ? "move it under " + given.get(0) : "remove it"));
      }
    }
    ZoneId zone =
        entry.has("timeZone") ? entry.optional("timeZone", Values::zone) : conventions.zone();
    return switch (given.get(0)) {
      case "soundCard" ->
          soundCard(entry.sectionOrValue("soundCard", "device", "input", "sampleRate", "channels"));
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
      case "folder" -> folder(entry, zone, conventions.dateOrder());
      default -> file(entry, zone);
    };
  }

  private static ChannelConfig.Origin soundCard(Section card) {
    InputSelector input = side(card);
    return new ChannelConfig.SoundCard(
        card.get("device", text -> text, SoundCardSource.DEFAULT_DEVICE),
        input.equals(InputSelector.MIX) ? InputSelector.FIRST_PAIR : input,
        sampleRate(card),
        card.optional("channels", Values.integer(input.first() + 1, PcmFormat.MAX_CHANNELS)));
  }

  private static ChannelConfig.Origin topic(Section topic, KafkaSettings kafka) {
    PcmFormat format =
        PcmFormat.s16(
            Objects.requireNonNullElse(sampleRate(topic), Samples.RATE),
            topic.get("channels", Values.integer(1, PcmFormat.MAX_CHANNELS), 1));
    InputSelector input = side(topic);
    if (input.first() > 1) {
      throw topic.error(
          "input", "kafka.input must be mix, left or right; send each station under its own key");
    }
    return new ChannelConfig.Topic(
        topic.get("topic", KafkaSection.TOPIC, kafka.topics().pcm()),
        new TopicInput(format, input));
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
            track(entry),
            side(entry),
            entry.optional("stallTimeout", Values.duration("1s", "10m")),
            entry.get(
                "userAgent",
                Values.matching("[ -~]{1,500}", "one line of ASCII, like VLC/3.0.20"),
                Http.USER_AGENT)));
  }

  private static ChannelConfig.Origin file(Section entry, @Nullable ZoneId zone) {
    Section file = entry.sectionOrValue("file", "path", "start", "speed");
    Function<String, String> speed =
        Values.matching("(?i)max|\\d{1,6}(\\.\\d+)?", "a number like 1 for real time, or max");
    Dates.Stamp start = file.optional("start", Values::stamp);
    ZoneId startZone = start == null || start.offset() == null ? zone : start.offset();
    if (start != null && startZone == null) {
      throw file.error(
          "start",
          "this is a local time, and no zone is stated; set timeZone, or end it with Z or an offset like +01:00");
    }
    return new ChannelConfig.Recording(
        new FileSettings(
            file.required("path", file::path, "name the recording"),
            start == null ? null : start.start(Objects.requireNonNull(startZone)),
            new PlaybackSettings(
                new FileOptions(track(entry), null),
                side(entry),
                file.get(
                    "speed",
                    speed.andThen(
                        text -> text.equalsIgnoreCase("max") ? 0 : Double.parseDouble(text)),
                    0.0),
                null)));
  }

  private static ChannelConfig.Origin folder(
      Section entry, @Nullable ZoneId zone, Dates.@Nullable Order dateOrder) {
    Section folder = entry.sectionOrValue("folder", "path", "namePattern");
    return new ChannelConfig.Folder(
        new FolderSettings(
            folder.required("path", folder::path, "name the folder that the logger writes to"),
            new Naming(folder.optional("namePattern", NamePattern::parse), zone, dateOrder),
            track(entry),
            side(entry)));
  }

  private static TrackChoice track(Section entry) {
    return new TrackChoice(
        entry.optional("program", Values.integer(1, 65_535)),
        entry.optional(
            "language",
            Values.matching(
                "[A-Za-z]{2,3}(-[A-Za-z]{2,4})?",
                "a language code as the stream has it, like eng or deu")),
        entry.optional("track", Values.integer(1, 1000)));
  }

  private static InputSelector side(Section section) {
    return section.get("input", ChannelsSection::input, InputSelector.MIX);
  }

  private static InputSelector input(String text) {
    try {
      return switch (text.toLowerCase(Locale.ROOT)) {
        case "mix", "mono" -> InputSelector.MIX;
        case "left" -> InputSelector.LEFT;
        case "right" -> InputSelector.RIGHT;
        default -> InputSelector.numbered(Values.integer(1, PcmFormat.MAX_CHANNELS).apply(text));
      };
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException(
          "one of mix, left, right, or a number from 1 to " + PcmFormat.MAX_CHANNELS, unknown);
    }
  }

  private static @Nullable Integer sampleRate(Section section) {
    return section.optional("sampleRate", Values.integer(PcmFormat.MIN_RATE, PcmFormat.MAX_RATE));
  }
}
