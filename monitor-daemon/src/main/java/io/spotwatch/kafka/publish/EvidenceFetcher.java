package io.spotwatch.kafka.publish;

import io.spotwatch.event.Evidence;
import io.spotwatch.io.Digests;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Deadline;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/** Gets a detection's clip, from the detection itself or from the evidence topic. */
public final class EvidenceFetcher implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final long MAX_BYTES = 64 << 20;

  /**
   * The clip is no longer on the topic, or is not what its detection says; waiting will not help.
   */
  public static final class GoneException extends Exception {
    private static final long serialVersionUID = 1L;

    GoneException(String message) {
      super(message);
    }
  }

  private final KafkaConsumer<String, byte[]> consumer;

  private final Clock clock;

  public EvidenceFetcher(KafkaSettings settings, Clock clock) {
    this.clock = clock;
    // A fetch that waits for more would hold up the next clip's.
    consumer =
        Clients.reader(
            settings,
            Map.of(
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "none",
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                "10"));
  }

  /**
   * Returns the clip, checked against its digest.
   *
   * @throws TimeoutException if the broker does not answer
   */
  public byte[] fetch(String detectionId, Evidence evidence) throws GoneException {
    byte[] clip;
    try {
      clip =
          evidence.base64() != null
              ? Base64.getDecoder().decode(evidence.base64())
              : read(detectionId, evidence);
    } catch (OffsetOutOfRangeException expired) {
      throw new GoneException("it has expired from " + evidence.topic());
    } catch (IllegalArgumentException
        | InvalidTopicException
        | TopicAuthorizationException unusable) {
      throw new GoneException(String.valueOf(unusable.getMessage()));
    }
    if (!Digests.of(clip).equals(evidence.sha256())) {
      throw new GoneException("it does not match its digest");
    }
    return clip;
  }

  @Override
  public void close() {
    Clients.close(consumer);
  }

  private byte[] read(String detectionId, Evidence evidence) throws GoneException {
    if (evidence.topic() == null
        || evidence.partition() == null
        || evidence.offset() == null
        || evidence.chunks() == null) {
      throw new GoneException("the detection does not say where it is");
    }
    TopicPartition partition = new TopicPartition(evidence.topic(), evidence.partition());
    if (!Clients.partitions(consumer, evidence.topic()).contains(partition)) {
      throw new GoneException(partition + " no longer exists");
    }
    consumer.assign(List.of(partition));
    consumer.seek(partition, evidence.offset());
    ByteArrayOutputStream clip = new ByteArrayOutputStream();
    int next = 0;
    for (Deadline deadline = clock.deadlineIn(PATIENCE); !deadline.hasPassed(); ) {
      // Other channels, and another host sending the same airing, may write in between.
      for (ConsumerRecord<String, byte[]> record : consumer.poll(Duration.ofMillis(200))) {
        if (detectionId.equals(Clients.header(record.headers(), KafkaPublisher.DETECTION_ID))
            && Integer.toString(next).equals(Clients.header(record.headers(), KafkaPublisher.CHUNK))
            && record.value() != null) {
          clip.writeBytes(record.value());
          if (++next >= evidence.chunks() || clip.size() > MAX_BYTES) {
            return clip.toByteArray();
          }
        }
      }
      if (consumer.currentLag(partition).orElse(1) == 0) {
        throw new GoneException("some of its chunks are not on " + evidence.topic());
      }
    }
    throw new TimeoutException(
        "the evidence of " + detectionId + " did not arrive from " + evidence.topic());
  }
}
