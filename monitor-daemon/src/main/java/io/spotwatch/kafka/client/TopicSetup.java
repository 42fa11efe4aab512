package io.spotwatch.kafka.client;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, where that is allowed, and says what is wrong where not. */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
  private static final int EVENT_PARTITIONS = 3;
  private static final int WANTED_REPLICAS = 3;

  /** A topic and the settings that suit it. */
  public record Wanted(String name, int partitions, Map<String, String> config) {
    boolean isCompacted() {
      return "compact".equals(config.get("cleanup.policy"));
    }
  }

  private TopicSetup() {}

  /** A day of audio lets the matchers be away for a day. */
  public static Wanted pcm(KafkaSettings settings, String name) {
    return new Wanted(name, settings.topics().partitions(), keptFor(1));
  }

  public static Wanted templates(KafkaSettings settings) {
    return new Wanted(settings.topics().templates(), 1, Map.of("cleanup.policy", "compact"));
  }

  public static List<Wanted> events(KafkaSettings settings) {
    KafkaSettings.Topics topics = settings.topics();
    return List.of(
        new Wanted(topics.detections(), EVENT_PARTITIONS, keptFor(30)),
        new Wanted(topics.evidence(), EVENT_PARTITIONS, keptFor(30)),
        new Wanted(topics.signals(), EVENT_PARTITIONS, keptFor(7)),
        new Wanted(topics.coverage(), 1, keptFor(7)));
  }

  /** Like {@link #ensure}, with the problems logged. */
  public static void ensureLogged(KafkaSettings settings, List<Wanted> topics)
      throws IOException, InterruptedException {
    ensure(settings, topics).forEach(problem -> LOG.error("{}", problem));
  }

  /**
   * Returns what an administrator has to put right.
   *
   * @throws IOException if the broker cannot be reached
   */
  public static List<String> ensure(KafkaSettings settings, List<Wanted> topics)
      throws IOException, InterruptedException {
    List<String> problems = new ArrayList<>();
    Admin admin = null;
    try {
      admin = Clients.admin(settings);
      int brokers = admin.describeCluster().nodes().get().size();
      Set<String> existing = admin.listTopics().names().get();
      for (Wanted topic : topics) {
        String problem =
            existing.contains(topic.name)
                ? check(admin, topic)
                : create(admin, settings, topic, brokers);
        if (problem != null) {
          problems.add(problem);
        }
      }
      return problems;
    } catch (ExecutionException | KafkaException failure) {
      boolean silent =
          failure.getCause() instanceof org.apache.kafka.common.errors.TimeoutException;
      throw new IOException(
          settings
              + (silent
                  ? " does not answer"
                  : " cannot be used: " + Clients.explain(failure, settings)),
          failure);
    } finally {
      if (admin != null) {
        admin.close(Duration.ZERO);
      }
    }
  }

  private static @Nullable String create(
      Admin admin, KafkaSettings settings, Wanted topic, int brokers)
      throws ExecutionException, InterruptedException {
    String remedy =
        "; have it created with " + topic.partitions + " partitions and " + topic.config;
    if (!settings.topics().create()) {
      return "The topic "
          + topic.name
          + " does not exist, and kafka.topics.create is false"
          + remedy;
    }
    try {
      admin
          .createTopics(
              List.of(
                  new NewTopic(
                          topic.name, topic.partitions, (short) Math.min(WANTED_REPLICAS, brokers))
                      .configs(topic.config)))
          .all()
          .get();
      return null;
    } catch (ExecutionException refused) {
      if (refused.getCause() instanceof RetriableException) {
        throw refused;
      }
      return refused.getCause() instanceof TopicExistsException
          ? null
          : "The topic "
              + topic.name
              + " does not exist and cannot be created ("
              + Clients.explain(refused, settings)
              + ")"
              + remedy;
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
      return null;
    }
    if (policy != null && topic.isCompacted() && !policy.equals("compact")) {
      return "The topic "
          + topic.name
          + " has cleanup.policy="
          + policy
          + ", so templates would expire; set it to compact";
    }
    if (policy != null && !topic.isCompacted() && policy.contains("compact")) {
      return "The topic "
          + topic.name
          + " is compacted, so only each channel's last record would be kept; set cleanup.policy=delete";
    }
    return null;
  }

  private static Map<String, String> keptFor(int days) {
    return Map.of("retention.ms", Long.toString(Duration.ofDays(days).toMillis()));
  }
}
