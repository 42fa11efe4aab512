package io.spotwatch.app.config;

import static io.spotwatch.app.config.Keys.or;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.spotwatch.app.config.Values.Size;
import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.discovery.DiscoverySettings;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.web.alert.AlertRule;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The one loader of configuration files, for the daemon and for every command that checks it. */
public final class ConfigLoader {
  private static final long USUAL_SPOOL_BYTES = 2_000_000_000L;

  private ConfigLoader() {}

  /**
   * Reads and checks a file.
   *
   * @throws InputException naming the line, the cause and the remedy
   */
  public static Config load(Path file) {
    return load(file, System.getenv());
  }

  /**
   * Reads a stream's channel from its keys, as a form sends them.
   *
   * @throws InputException naming the key, the cause and the remedy
   */
  public static ChannelConfig stream(Map<String, String> keys) {
    Place form = new Place(null, new HashMap<>(), JsonPointer.empty());
    ObjectNode tree = JsonNodeFactory.instance.objectNode();
    keys.forEach(tree::put);
    keys.keySet().forEach(key -> form.lines().put(form.at(key).pointer(), 0));
    form.at("url").require(keys.get("url"), "give the stream's address");
    return new Binder(form, text -> text)
        .bind(tree, ChannelSection.class)
        .channel(form, null, Conventions.in(null));
  }

  static Config load(Path file, Map<String, String> environment) {
    YamlFile yaml = new YamlFile(file);
    Place top = yaml.top;
    ConfigFile keys =
        new Binder(top, text -> YamlFile.expand(text, environment))
            .bind(yaml.tree, ConfigFile.class);
    Conventions conventions = new Conventions(keys.timeZone(), keys.dateOrder(), keys.codePage());
    KafkaSection broker = keys.kafka();
    KafkaSettings kafka =
        broker == null
            ? null
            : broker.settings(top.at("kafka"), or(keys.evidence().inline(), false));
    MatcherSettings matcher = keys.matcher().settings(top.at("matcher"));
    DiscoverySettings discovery =
        keys.discovery() == null ? null : keys.discovery().settings(top.at("discovery"));
    List<AlertRule> alerts = new ArrayList<>();
    for (int index = 0; index < keys.alerts().size(); index++) {
      keys.alerts().get(index).addTo(alerts, top.at("alerts").entry(index));
    }
    return new Config(
        file,
        new StoreSettings(
            or(keys.dataDir(), file.toAbsolutePath().resolveSibling("data").normalize()),
            keys.database() == null ? null : keys.database().settings(top.at("database")),
            keys.objects() == null ? null : keys.objects().settings(top.at("objects"))),
        keys.templates(),
        keys.ffmpeg(),
        conventions,
        keys.http().settings(top.at("http")),
        kafka,
        new Config.Fleet(
            broker != null && or(broker.followTemplates(), false),
            broker != null && or(broker.collect(), false)),
        Size.bytesOr(keys.capture().maxSize(), USUAL_SPOOL_BYTES),
        or(keys.capture().codec(), AudioCodec.PCM),
        matcher,
        monitor(keys, top, matcher),
        keys.evidence().clips(),
        keys.evidence().limits(),
        keys.archive() == null && discovery == null
            ? null
            : or(keys.archive(), new ConfigFile.ArchiveSection(null, null, null))
                .settings(
                    discovery == null ? ArchiveSettings.DEFAULT.retention() : discovery.horizon()),
        discovery,
        keys.report().settings(top.at("report"), conventions.displayZone()),
        alerts,
        "json".equals(keys.log().format()),
        channels(keys.channels(), top.at("channels"), kafka, conventions));
  }

  private static MonitorSettings monitor(ConfigFile keys, Place top, MatcherSettings matcher) {
    MonitorSettings usual = MonitorSettings.DEFAULT;
    // Two thirds of the ring keep past audio, which must cover the padding and the trigger's lag
    // (equation 15), with some to spare.
    Duration past =
        keys.evidence()
            .clips()
            .padding()
            .plus(matcher.segmentInterval().multipliedBy(matcher.m() - 1))
            .plus(matcher.segmentLength())
            .plusSeconds(2);
    Duration least = Duration.ofSeconds((past.toMillis() * 3 / 2 + 999) / 1000);
    Duration buffer =
        or(keys.buffer(), Collections.max(List.of(usual.buffer(), least.plusSeconds(10))));
    if (buffer.compareTo(least) < 0) {
      throw top.at("buffer")
          .error(
              "buffer is too short for evidence.padding and the trigger's lag; make it at least "
                  + least.toSeconds()
                  + "s");
    }
    return new MonitorSettings(
        or(keys.workers(), usual.workers()), buffer, or(keys.silenceAfter(), usual.silenceAfter()));
  }

  private static List<ChannelConfig> channels(
      List<ChannelSection> entries,
      Place list,
      @Nullable KafkaSettings kafka,
      Conventions conventions) {
    Map<String, ChannelConfig> channels = new LinkedHashMap<>();
    Map<String, Integer> cardFormats = new HashMap<>();
    for (ChannelSection entry : entries) {
      Place place = list.entry(channels.size());
      ChannelConfig channel = entry.channel(place, kafka, conventions);
      String key =
          channel.id()
              + (channel.id().equals(TopicInput.EVERY_KEY)
                  ? ((ChannelConfig.Topic) channel.origin()).name()
                  : "");
      if (channels.put(key, channel) != null) {
        throw place
            .at("id")
            .error(
                "the channel \""
                    + channel.id()
                    + "\" is listed twice; give each channel its own id");
      }
      if (channel.origin() instanceof ChannelConfig.SoundCard card) {
        requireShared(place, card.device(), "sampleRate", card.sampleRate(), cardFormats);
        requireShared(place, card.device(), "channels", card.channels(), cardFormats);
      }
    }
    return List.copyOf(channels.values());
  }

  private static void requireShared(
      Place place,
      String device,
      String key,
      @Nullable Integer value,
      Map<String, Integer> stated) {
    if (value != null
        && !stated.computeIfAbsent(key + " " + device, first -> value).equals(value)) {
      throw place
          .at("soundCard")
          .error("channels that share the sound card \"" + device + "\" must have the same " + key);
    }
  }
}
