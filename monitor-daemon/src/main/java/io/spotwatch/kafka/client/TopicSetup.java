package io.spotwatch.kafka.client;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, where that is allowed, and says what is wrong where not. */
public final class TopicSetup {
  /** Over eight minutes of 16 kHz mono; anything larger is not a slice of live audio. */
  public static final int MAX_PCM_RECORD_BYTES = 16 << 20;

  /** A broker's limit also counts the key, the headers and the batch around them. */
  static final String MAX_PCM_BATCH_BYTES = Integer.toString(MAX_PCM_RECORD_BYTES + (64 << 10));

  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
  private static final String MAX_BYTES = "max.message.bytes";
  private static final int EVENT_PARTITIONS = 3;
  private static final int WANTED_REPLICAS = 3;

  /** A topic and the settings that suit it. */
  public record Wanted(String name, int partitions, Map<String, String> config) {
    boolean isCompacted() {
      return "compact".equals(config.get("cleanup.policy"));
    }
  }

  /**
   * What an administrator has to put right.
   *
   * @param missing whether the topic is absent or hidden. Nothing may be sent to it then, because a
   *     broker may create it on first use, with settings that do not suit.
   */
  public record Problem(String topic, boolean missing, String message) {}

  private TopicSetup() {}

  /** A day of audio lets the matchers be away for a day. */
  public static Wanted pcm(KafkaSettings settings, String name) {
    Map<String, String> config = new TreeMap<>(keptFor(1));
    config.put(MAX_BYTES, MAX_PCM_BATCH_BYTES);
    return new Wanted(name, settings.topics().partitions(), config);
  }

  public static Wanted templates(KafkaSettings settings) {
    return new Wanted(settings.topics().templates(), 1, Map.of("cleanup.policy", "compact"));
  }

  public static Wanted airings(KafkaSettings settings) {
    // A consumer that is away for longer than tombstones are kept would never learn of a
    // withdrawal.
    return new Wanted(
        settings.topics().airings(),
        EVENT_PARTITIONS,
        Map.of(
            "cleanup.policy",
            "compact",
            "delete.retention.ms",
            Long.toString(Duration.ofDays(365).toMillis())));
  }

  public static List<Wanted> events(KafkaSettings settings) {
    KafkaSettings.Topics topics = settings.topics();
    return List.of(
        new Wanted(topics.detections(), EVENT_PARTITIONS, keptFor(30)),
        new Wanted(topics.evidence(), EVENT_PARTITIONS, keptFor(30)),
        new Wanted(topics.signals(), EVENT_PARTITIONS, keptFor(7)),
        new Wanted(topics.coverage(), 1, keptFor(7)));
  }

  /** The topics of features that not every daemon uses. Each is created when it is first needed. */
  public static List<Wanted> occasional(KafkaSettings settings) {
    return List.of(
        new Wanted(settings.topics().candidates(), 1, keptFor(30)),
        new Wanted(settings.topics().withheld(), 1, keptFor(30)),
        new Wanted(settings.topics().corrections(), 1, keptFor(365)));
  }

  /**
   * Makes sure that a topic exists, and logs what else is wrong with it.
   *
   * @throws IOException if it is missing, or the broker cannot be reached
   */
  public static void require(KafkaSettings settings, Wanted topic)
      throws IOException, InterruptedException {
    for (Problem problem : ensure(settings, List.of(topic))) {
      if (problem.missing) {
        throw new IOException(problem.message);
      }
      LOG.error("{}", problem.message);
    }
  }

  /**
   * Creates what it may, and returns what is left to put right.
   *
   * @throws IOException if the broker cannot be reached
   */
  public static List<Problem> ensure(KafkaSettings settings, List<Wanted> topics)
      throws IOException, InterruptedException {
    List<Problem> problems = new ArrayList<>();
    Admin admin = null;
    try {
      admin = Clients.admin(settings);
      int brokers = admin.describeCluster().nodes().get().size();
      Set<String> existing = admin.listTopics().names().get();
      for (Wanted topic : topics) {
        boolean exists = existing.contains(topic.name);
        String problem = exists ? check(admin, topic) : create(admin, settings, topic, brokers);
        if (problem != null) {
          problems.add(new Problem(topic.name, !exists, "The topic " + topic.name + " " + problem));
        }
      }
      return problems;
    } catch (ExecutionException | KafkaException failure) {
      throw Clients.failure(failure, settings);
    } finally {
      if (admin != null) {
        admin.close(Duration.ZERO);
      }
    }
  }

  private static @Nullable String create(
      Admin admin, KafkaSettings settings, Wanted topic, int brokers)
      throws ExecutionException, InterruptedException {
    String missing = "does not exist or is hidden from this user, and ";
    String remedy =
        "; have it created with "
            + topic.partitions
            + " partitions and "
            + topic.config
            + ", and grant access to it";
    if (!settings.topics().create()) {
      return missing + "kafka.topics.create is false" + remedy;
    }
    try {
      short replicas = (short) Math.min(WANTED_REPLICAS, brokers);
      admin
          .createTopics(
              List.of(new NewTopic(topic.name, topic.partitions, replicas).configs(topic.config)))
          .all()
          .get();
      return null;
    } catch (ExecutionException refused) {
      Throwable cause = refused.getCause();
      if (cause instanceof RetriableException) {
        throw refused;
      }
      // Hosted brokers cap the size of a record. A refusal of access is of the same class.
      boolean dislikesSettings =
          cause instanceof PolicyViolationException
              || (cause instanceof InvalidConfigurationException
                  && !(cause instanceof AuthorizationException));
      if (dislikesSettings && topic.config.containsKey(MAX_BYTES)) {
        LOG.warn(
            "The topic {} is created with the broker's own limit on a record's size: {}",
            topic.name,
            Clients.explain(refused, settings));
        Map<String, String> lesser = new TreeMap<>(topic.config);
        lesser.remove(MAX_BYTES);
        return create(admin, settings, new Wanted(topic.name, topic.partitions, lesser), brokers);
      }
      return cause instanceof TopicExistsException
          ? null
          : missing + "cannot be created (" + Clients.explain(refused, settings) + ")" + remedy;
    }
  }

  private static @Nullable String check(Admin admin, Wanted topic) throws InterruptedException {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name);
    String policy;
    try {
      ConfigEntry entry =
          Objects.requireNonNull(admin.describeConfigs(List.of(resource)).all().get().get(resource))
              .get("cleanup.policy");
      policy = entry == null ? null : entry.value();
    } catch (ExecutionException notAllowed) {
      // DescribeConfigs is an optional right; the manual says that the check needs it.
      return null;
    }
    if (policy != null && topic.isCompacted() && !policy.equals("compact")) {
      return "has cleanup.policy=" + policy + ", so its records would expire; set it to compact";
    }
    if (policy != null && !topic.isCompacted() && policy.contains("compact")) {
      return "is compacted, so only each channel's last record would be kept; set cleanup.policy=delete";
    }
    return null;
  }

  private static Map<String, String> keptFor(int days) {
    return Map.of("retention.ms", Long.toString(Duration.ofDays(days).toMillis()));
  }
}
