package io.spotwatch.kafka.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Secrets;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Makes Kafka clients that all behave alike. Keys are text and values are bytes. */
public final class Clients {
  private Clients() {}

  public static KafkaProducer<String, byte[]> producer(KafkaSettings settings) {
    return new KafkaProducer<>(producerProperties(settings));
  }

  /** A consumer that is assigned its partitions by hand and commits nothing. */
  public static KafkaConsumer<String, byte[]> reader(
      KafkaSettings settings, Map<String, Object> overrides) {
    Map<String, Object> properties = consumerProperties(settings, Map.of());
    properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
    properties.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    properties.remove(ConsumerConfig.GROUP_REMOTE_ASSIGNOR_CONFIG);
    // A user's "latest" is meant for audio. Here it would skip events.
    properties.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    properties.putAll(overrides);
    return new KafkaConsumer<>(properties);
  }

  /** A member of the consumer group, for one PCM topic. */
  public static KafkaConsumer<String, byte[]> member(KafkaSettings settings, String topic) {
    return new KafkaConsumer<>(memberProperties(settings, topic));
  }

  /**
   * A consumer in a group of our own, whatever the user's properties say of the group for audio.
   */
  public static KafkaConsumer<String, byte[]> inGroup(
      KafkaSettings settings, String group, Map<String, Object> overrides) {
    Map<String, Object> own = new HashMap<>(overrides);
    own.put(ConsumerConfig.GROUP_ID_CONFIG, group);
    return reader(settings, own);
  }

  static Admin admin(KafkaSettings settings) {
    return Admin.create(adminProperties(settings));
  }

  /** A client's failure, in words for the operator. */
  public static IOException failure(Exception cause, KafkaSettings settings) {
    boolean isSilence =
        cause instanceof TimeoutException || cause.getCause() instanceof TimeoutException;
    return new IOException(
        settings
            + (isSilence ? " does not answer" : " cannot be used: " + explain(cause, settings)),
        cause);
  }

  /** The names of the properties that some client knows. */
  static Set<String> propertyNames() {
    return Stream.of(
            ProducerConfig.configNames(),
            ConsumerConfig.configNames(),
            AdminClientConfig.configNames())
        .flatMap(Set::stream)
        .collect(Collectors.toSet());
  }

  /** The cause of a failure in one line, with nothing in it that came from a secret property. */
  public static String explain(Throwable failure, KafkaSettings settings) {
    Throwable cause = failure;
    while (cause.getCause() != null && !(cause instanceof AuthenticationException)) {
      cause = cause.getCause();
    }
    String message =
        cause instanceof IOException io
            ? io.getMessage() + ": " + InputException.explain(io)
            : String.valueOf(cause.getMessage());
    for (Map.Entry<String, String> property : settings.properties().entrySet()) {
      if (property.getKey().endsWith("jaas.config")
          && cause.getStackTrace().length > 0
          && cause.getStackTrace()[0].getClassName().contains("Jaas")) {
        // The parser quotes the token that it stumbled on, which may be the password.
        return property.getKey()
            + " cannot be parsed; write it like: a.LoginModule required username=\"u\" password=\"p\";";
      }
      if (property.getKey().matches(".*(password|secret|jaas|\\.key).*")
          && !property.getValue().isEmpty()) {
        message = message.replace(property.getValue(), "***");
      }
    }
    return Secrets.redact(message);
  }

  /** All partitions of a topic; none if it does not exist yet. */
  public static List<TopicPartition> partitions(Consumer<?, ?> consumer, String topic) {
    return consumer.partitionsFor(topic, Duration.ofSeconds(10)).stream()
        .map(info -> new TopicPartition(topic, info.partition()))
        .toList();
  }

  public static @Nullable String header(Headers headers, String name) {
    Header header = headers.lastHeader(name);
    return header == null || header.value() == null ? null : new String(header.value(), UTF_8);
  }

  public static void addHeader(Headers headers, String name, Object value) {
    headers.add(name, value.toString().getBytes(UTF_8));
  }

  /** Closes a consumer without waiting long for a broker that is away. */
  public static void close(Consumer<?, ?> consumer) {
    try {
      consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
    } catch (KafkaException alreadyGone) {
      // The group notices by itself when the session runs out.
    }
  }

  static boolean usesBrokerSideProtocol(KafkaSettings settings) {
    return "consumer"
        .equalsIgnoreCase(settings.properties().get(ConsumerConfig.GROUP_PROTOCOL_CONFIG));
  }

  /**
   * Short time-outs show a missing broker soon. That of a call must be at least that of a request,
   * so each default adapts to the user's value for the other.
   */
  static Map<String, Object> adminProperties(KafkaSettings settings) {
    int requestMillis = userNumber(settings, AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, 0);
    int callMillis =
        userNumber(settings, AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, Integer.MAX_VALUE);
    return properties(
        settings,
        Map.of(
            AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, Math.max(5000, requestMillis),
            AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, Math.min(5000, callMillis)),
        AdminClientConfig.configNames());
  }

  /** A value that is no number is refused by the client itself, in its own words. */
  private static int userNumber(KafkaSettings settings, String name, int unstated) {
    String text = settings.properties().getOrDefault(name, "").strip();
    return text.matches("\\d{1,10}")
        ? (int) Math.min(Integer.MAX_VALUE, Long.parseLong(text))
        : unstated;
  }

  static Map<String, Object> producerProperties(KafkaSettings settings) {
    Map<String, Object> ours =
        Map.of(
            ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG,
            StringSerializer.class,
            ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG,
            ByteArraySerializer.class,
            // Set explicitly, so that a conflicting property fails and does not disable it.
            ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG,
            true,
            ProducerConfig.LINGER_MS_CONFIG,
            0,
            ProducerConfig.MAX_BLOCK_MS_CONFIG,
            5000);
    return properties(settings, ours, ProducerConfig.configNames());
  }

  static Map<String, Object> memberProperties(KafkaSettings settings, String topic) {
    Map<String, Object> ours =
        new HashMap<>(
            Map.of(
                ConsumerConfig.GROUP_ID_CONFIG,
                settings.groupId(),
                ConsumerConfig.METADATA_MAX_AGE_CONFIG,
                5000,
                // A fetch costs as much as matching a record, so each is left to gather several.
                ConsumerConfig.FETCH_MIN_BYTES_CONFIG,
                512 << 10,
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                100,
                ConsumerConfig.RECEIVE_BUFFER_CONFIG,
                -1));
    // Under the newer protocol these belong to the broker, and the client refuses them.
    if (!usesBrokerSideProtocol(settings)) {
      ours.put(
          ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
          CooperativeStickyAssignor.class.getName());
      int heartbeatMillis = userNumber(settings, ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1000);
      ours.put(
          ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
          (int) Math.min(Integer.MAX_VALUE, Math.max(10_000, 3L * heartbeatMillis)));
      ours.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1000);
    }
    Map<String, Object> properties = consumerProperties(settings, ours);
    if (!topic.equals(settings.topics().pcm())) {
      // Each topic has a member of its own, and two members with one instance id shut each other
      // out.
      properties.computeIfPresent(
          ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, (name, id) -> id + "-" + topic);
    }
    return properties;
  }

  private static Map<String, Object> consumerProperties(
      KafkaSettings settings, Map<String, Object> extra) {
    Map<String, Object> ours = new HashMap<>(extra);
    ours.put(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, StringDeserializer.class);
    ours.put(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    ours.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    ours.put(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 8 << 20);
    Map<String, Object> properties = properties(settings, ours, ConsumerConfig.configNames());
    // Offsets committed behind our back would skip airings under way.
    properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    properties.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    return properties;
  }

  private static Map<String, Object> properties(
      KafkaSettings settings, Map<String, Object> ours, Set<String> known) {
    Map<String, Object> properties = new HashMap<>(ours);
    properties.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, settings.bootstrapServers());
    properties.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
    Set<String> all = propertyNames();
    // A name that no client knows may belong to a plug-in, such as a login handler.
    settings
        .properties()
        .forEach(
            (name, value) -> {
              if (known.contains(name) || !all.contains(name)) {
                properties.put(name, value);
              }
            });
    return properties;
  }
}
