package io.spotwatch.kafka.publish;

import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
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

  private final EvidenceRecords records;

  private final Clock clock;

  public EvidenceFetcher(KafkaSettings settings, Clock clock) {
    this.clock = clock;
    records = new EvidenceRecords(settings);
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
    if (clip.length != evidence.bytes() || !Digests.of(clip).equals(evidence.sha256())) {
      throw new GoneException("it does not match its digest");
    }
    return clip;
  }

  @Override
  public void close() {
    records.close();
  }

  private byte[] read(String detectionId, Evidence evidence) throws GoneException {
    if (evidence.topic() == null
        || evidence.partition() == null
        || evidence.offset() == null
        || evidence.chunks() == null) {
      throw new GoneException("the detection does not say where it is");
    }
    TopicPartition partition = new TopicPartition(evidence.topic(), evidence.partition());
    if (!records.exists(partition)) {
      throw new GoneException(partition + " no longer exists");
    }
    Optional<byte[]> clip = join(detectionId, partition, evidence.offset(), evidence.chunks());
    if (clip.isEmpty()) {
      records.forget();
      clip = join(detectionId, partition, evidence.offset(), evidence.chunks());
    }
    return clip.orElseThrow(
        () -> new GoneException("some of its chunks are not on " + evidence.topic()));
  }

  /**
   * Other channels, and another host sending the same airing, may have written between the chunks.
   */
  private Optional<byte[]> join(
      String detectionId, TopicPartition partition, long offset, int chunks) {
    Deadline deadline = clock.deadlineIn(PATIENCE);
    ByteArrayOutputStream clip = new ByteArrayOutputStream();
    long at = offset;
    for (int next = 0; next < chunks && clip.size() <= MAX_BYTES; ) {
      ConsumerRecord<String, byte[]> record = records.from(partition, at, deadline).orElse(null);
      if (record == null) {
        return Optional.empty();
      }
      at = record.offset() + 1;
      if (detectionId.equals(Clients.header(record.headers(), KafkaPublisher.DETECTION_ID))
          && Integer.toString(next).equals(Clients.header(record.headers(), KafkaPublisher.CHUNK))
          && record.value() != null) {
        clip.writeBytes(record.value());
        next++;
      }
    }
    return Optional.of(clip.toByteArray());
  }
}
