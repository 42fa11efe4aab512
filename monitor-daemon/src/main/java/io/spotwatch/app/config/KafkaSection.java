package io.spotwatch.app.config;

import static io.spotwatch.app.config.Keys.or;

import io.spotwatch.app.config.Keys.Between;
import io.spotwatch.app.config.Keys.Form;
import io.spotwatch.app.config.Keys.Section;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.PropertyCheck;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The keys under {@code kafka}. */
@Section(isOptional = true)
record KafkaSection(
    List<String> bootstrapServers,
    @Form(pattern = "\\S.*", inWords = "a name") @Nullable String groupId,
    Map<String, String> properties,
    TopicsSection topics,
    @Nullable Boolean followTemplates,
    @Nullable Boolean collect) {
  static final String TOPIC = "[\\w.-]{1,249}";
  static final String TOPIC_IN_WORDS =
      "a topic name of letters, digits, dots, dashes and underscores";

  private static final Pattern SERVERS =
      Pattern.compile("((\\w+://)?[\\w.:\\[\\]%-]+:\\d{1,5}\\s*,?\\s*)+");

  @Section
  record TopicsSection(
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String pcm,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String detections,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String evidence,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String signals,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String templates,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String coverage,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String candidates,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String corrections,
      @Form(pattern = TOPIC, inWords = TOPIC_IN_WORDS) @Nullable String airings,
      @Nullable Boolean create,
      @Between({"1", "10000"}) @Nullable Integer partitions) {
    KafkaSettings.Topics settings(Place place) {
      KafkaSettings.Topics usual = KafkaSettings.Topics.DEFAULT;
      KafkaSettings.Topics all =
          new KafkaSettings.Topics(
              or(pcm, usual.pcm()),
              or(detections, usual.detections()),
              or(evidence, usual.evidence()),
              or(signals, usual.signals()),
              or(templates, usual.templates()),
              or(coverage, usual.coverage()),
              or(candidates, usual.candidates()),
              or(corrections, usual.corrections()),
              or(airings, usual.airings()),
              or(create, usual.create()),
              or(partitions, usual.partitions()));
      List<String> names =
          List.of(
              all.pcm(),
              all.detections(),
              all.evidence(),
              all.signals(),
              all.templates(),
              all.coverage(),
              all.candidates(),
              all.corrections(),
              all.airings());
      if (Set.copyOf(names).size() < names.size()) {
        throw place.error("two of kafka.topics have the same name; give each its own");
      }
      return all;
    }
  }

  KafkaSettings settings(Place place, boolean inlineEvidence) {
    String servers = String.join(",", bootstrapServers);
    if (!SERVERS.matcher(servers).matches()) {
      throw place
          .at("bootstrapServers")
          .error(
              "kafka.bootstrapServers must name the brokers with their ports, like 127.0.0.1:9092");
    }
    KafkaSettings settings =
        new KafkaSettings(
            servers,
            or(groupId, "spotwatch"),
            Map.copyOf(properties),
            topics.settings(place.at("topics")),
            inlineEvidence);
    try {
      PropertyCheck.validate(settings);
    } catch (IllegalArgumentException invalid) {
      throw place.at("properties").error("kafka.properties: " + invalid.getMessage());
    }
    return settings;
  }
}
