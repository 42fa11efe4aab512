package io.spotwatch.kafka.client;

import java.io.File;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.AbstractConfig;

/** Judges the client properties that a user passes, without connecting. */
public final class PropertyCheck {
  private static final String BY_CHANNEL =
      "a channel's records must stay on one partition, in order";
  private static final String OWN_FORMAT = "Spotwatch sets the format of its records";

  /**
   * Properties with which events would be lost, reordered or never sent, and the values that do it.
   */
  private static final List<Rule> REFUSED =
      List.of(
          new Rule("acks", "0", "events would count as published before the broker has them"),
          new Rule("transactional.id", ".+", "Spotwatch uses no transactions"),
          new Rule("partitioner.ignore.keys", "true", BY_CHANNEL),
          new Rule("partitioner.class", ".*RoundRobinPartitioner", BY_CHANNEL),
          new Rule("key.serializer", "(?!.*\\.StringSerializer$).*", OWN_FORMAT),
          new Rule("key.deserializer", "(?!.*\\.StringDeserializer$).*", OWN_FORMAT),
          new Rule("value.serializer", "(?!.*\\.ByteArraySerializer$).*", OWN_FORMAT),
          new Rule("value.deserializer", "(?!.*\\.ByteArrayDeserializer$).*", OWN_FORMAT));

  private static final List<Rule> WARNED =
      List.of(
          new Rule("acks", "1", "an event is lost if its broker fails before it is replicated"),
          new Rule("enable.idempotence", "false", "a retry may repeat or reorder records"),
          new Rule(
              "enable.auto.commit",
              "true",
              "it is ignored, because it would skip airings under way"),
          new Rule("allow.auto.create.topics", "true", "it is ignored; see kafka.topics.create"),
          new Rule(
              "auto.offset.reset",
              "latest",
              "a new group skips the audio that is on the topic already"));

  private record Rule(String name, String values, String consequence) {
    Stream<String> applyTo(KafkaSettings settings) {
      String value = settings.properties().get(name);
      return value != null && value.strip().matches("(?i)" + values)
          ? Stream.of(name + " is " + value + ": " + consequence)
          : Stream.empty();
    }
  }

  private PropertyCheck() {}

  /**
   * Refuses properties that cannot work, in any of the three kinds of client.
   *
   * @throws IllegalArgumentException with what is wrong
   */
  public static void validate(KafkaSettings settings) {
    Optional<String> refusal = REFUSED.stream().flatMap(rule -> rule.applyTo(settings)).findFirst();
    if (refusal.isPresent()) {
      throw new IllegalArgumentException(refusal.get() + "; remove it");
    }
    try {
      ProducerConfig producer = new ProducerConfig(Clients.producerProperties(settings));
      ConsumerConfig consumer = new ConsumerConfig(Clients.memberProperties(settings, ""));
      AdminClientConfig admin = new AdminClientConfig(Clients.adminProperties(settings));
      // The clients compare these only when they are made.
      requireAtLeast(
          admin,
          "default.api.timeout.ms",
          "request.timeout.ms",
          admin.getInt("request.timeout.ms"));
      if (settings.properties().containsKey("delivery.timeout.ms")) {
        requireAtLeast(
            producer,
            "delivery.timeout.ms",
            "linger.ms + request.timeout.ms",
            producer.getLong("linger.ms") + producer.getInt("request.timeout.ms"));
      }
      if (!Clients.usesBrokerSideProtocol(settings)) {
        requireAtLeast(
            consumer,
            "session.timeout.ms",
            "heartbeat.interval.ms + 1",
            consumer.getInt("heartbeat.interval.ms") + 1L);
      }
    } catch (KafkaException invalid) {
      throw new IllegalArgumentException(Clients.explain(invalid, settings), invalid);
    }
  }

  /** What works, but perhaps not as the user meant. */
  public static List<String> warnings(KafkaSettings settings) {
    Set<String> known = Clients.propertyNames();
    Stream<String> unknown =
        settings.properties().keySet().stream()
            .filter(name -> !known.contains(name))
            .sorted()
            .map(
                name ->
                    name
                        + " is not a property of Kafka's Java client, so only a plug-in would read it; did you mean "
                        + Collections.min(
                            known,
                            Comparator.comparingInt(
                                other ->
                                    LevenshteinDistance.getDefaultInstance().apply(name, other)))
                        + "?");
    return Stream.concat(unknown, WARNED.stream().flatMap(rule -> rule.applyTo(settings))).toList();
  }

  /** The key stores and trust stores that are named and cannot be read. */
  public static List<String> unreadableFiles(KafkaSettings settings) {
    return Stream.of("ssl.keystore.location", "ssl.truststore.location")
        .filter(name -> !settings.properties().getOrDefault(name, "").isEmpty())
        .filter(
            name -> !new File(Objects.requireNonNull(settings.properties().get(name))).canRead())
        .map(
            name ->
                name
                    + " is "
                    + settings.properties().get(name)
                    + ", which cannot be read; check the path and its permissions")
        .toList();
  }

  private static void requireAtLeast(AbstractConfig config, String name, String other, long least) {
    if (config.getInt(name) < least) {
      throw new IllegalArgumentException(
          name
              + " is "
              + config.getInt(name)
              + ", but must be at least "
              + other
              + ", which is "
              + least);
    }
  }
}
