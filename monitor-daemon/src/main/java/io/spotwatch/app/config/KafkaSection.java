package io.spotwatch.app.config;

import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.PropertyCheck;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Reads the kafka section. */
final class KafkaSection {
  static final Function<String, String> TOPIC =
      Values.matching(
          "[\\w.-]{1,249}", "a topic name of letters, digits, dots, dashes and underscores");

  private static final Pattern SERVERS =
      Pattern.compile("((\\w+://)?[\\w.:\\[\\]%-]+:\\d{1,5}\\s*,?\\s*)+");

  private KafkaSection() {}

  static KafkaSettings read(Section kafka, boolean inlineEvidence) {
    String servers = String.join(",", kafka.texts("bootstrapServers"));
    if (!SERVERS.matcher(servers).matches()) {
      throw kafka.error(
          "bootstrapServers",
          "kafka.bootstrapServers must name the brokers with their ports, like 127.0.0.1:9092");
    }
    Section given = kafka.section("properties");
    Map<String, String> properties = new HashMap<>();
    for (String name : given.keys()) {
      properties.put(name, given.get(name, text -> text, ""));
    }
    KafkaSettings settings =
        new KafkaSettings(
            servers,
            kafka.get("groupId", Values.matching("\\S.*", "a name"), "spotwatch"),
            Map.copyOf(properties),
            topics(
                kafka.section(
                    "topics",
                    "pcm",
                    "detections",
                    "evidence",
                    "signals",
                    "templates",
                    "coverage",
                    "candidates",
                    "corrections",
                    "create",
                    "partitions")),
            inlineEvidence);
    try {
      PropertyCheck.validate(settings);
    } catch (IllegalArgumentException invalid) {
      throw kafka.error("properties", "kafka.properties: " + invalid.getMessage());
    }
    return settings;
  }

  private static KafkaSettings.Topics topics(Section section) {
    KafkaSettings.Topics usual = KafkaSettings.Topics.DEFAULT;
    KafkaSettings.Topics topics =
        new KafkaSettings.Topics(
            section.get("pcm", TOPIC, usual.pcm()),
            section.get("detections", TOPIC, usual.detections()),
            section.get("evidence", TOPIC, usual.evidence()),
            section.get("signals", TOPIC, usual.signals()),
            section.get("templates", TOPIC, usual.templates()),
            section.get("coverage", TOPIC, usual.coverage()),
            section.get("candidates", TOPIC, usual.candidates()),
            section.get("corrections", TOPIC, usual.corrections()),
            section.get("create", Values::bool, usual.create()),
            section.get("partitions", Values.integer(1, 10_000), usual.partitions()));
    List<String> names =
        List.of(
            topics.pcm(),
            topics.detections(),
            topics.evidence(),
            topics.signals(),
            topics.templates(),
            topics.coverage(),
            topics.candidates(),
            topics.corrections());
    if (Set.copyOf(names).size() < names.size()) {
      throw section.error(
          "detections", "two of kafka.topics have the same name; give each its own");
    }
    return topics;
  }
}
