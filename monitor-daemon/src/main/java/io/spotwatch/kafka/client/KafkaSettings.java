package io.spotwatch.kafka.client;

import java.util.Map;

/**
 * How to reach Kafka.
 *
 * @param properties passed to every client, over our own choices
 * @param inlineEvidence whether a clip that fits travels inside its detection
 */
public record KafkaSettings(
    String bootstrapServers,
    String groupId,
    Map<String, String> properties,
    Topics topics,
    boolean inlineEvidence) {

  /**
   * The topics' names, and how those that are missing are created.
   *
   * @param partitions of the PCM topic, which bounds how many daemons can share it
   */
  public record Topics(
      String pcm,
      String detections,
      String evidence,
      String signals,
      String templates,
      String coverage,
      String candidates,
      String corrections,
      String airings,
      boolean create,
      int partitions) {
    public static final Topics DEFAULT =
        new Topics(
            "spotwatch.pcm",
            "spotwatch.detections",
            "spotwatch.evidence",
            "spotwatch.signals",
            "spotwatch.templates",
            "spotwatch.coverage",
            "spotwatch.candidates",
            "spotwatch.corrections",
            "spotwatch.airings",
            true,
            12);

    /** Where hosts tell the writer of the airings what they leave out of the detections topic. */
    public String withheld() {
      return detections + ".withheld";
    }

    /** The consumer group in which the hosts of one detections topic choose that writer. */
    public String writersGroup() {
      return detections + ".airings-writer";
    }
  }

  public static KafkaSettings at(String bootstrapServers) {
    return new KafkaSettings(bootstrapServers, "spotwatch", Map.of(), Topics.DEFAULT, false);
  }

  /** Leaves out the properties, which hold passwords. */
  @Override
  public String toString() {
    return "Kafka at " + bootstrapServers;
  }
}
