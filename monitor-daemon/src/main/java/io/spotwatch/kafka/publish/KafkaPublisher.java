package io.spotwatch.kafka.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.event.Detection;
import io.spotwatch.event.Evidence;
import io.spotwatch.event.Json;
import io.spotwatch.io.InputException;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.store.Outbox;
import io.spotwatch.store.Publisher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes outbox entries. A detection's evidence is acknowledged before the detection is sent.
 */
public final class KafkaPublisher implements Publisher {
  static final String DETECTION_ID = "detectionId";
  static final String CHUNK = "chunk";
  static final String CHUNKS = "chunks";

  private static final Logger LOG = LoggerFactory.getLogger(KafkaPublisher.class);

  /** Well under the broker's default limit of 1 MB, in Base64 too. */
  private static final int CHUNK_BYTES = 700_000;

  private static final int SMALLEST_CHUNK_BYTES = 8000;
  private static final long SHUN_NANOS = TimeUnit.SECONDS.toNanos(30);

  private record Shunned(long sinceNanos, RefusedException refusal) {}

  private final KafkaSettings settings;
  private final Map<String, Shunned> shunnedTopics = new HashMap<>();
  private volatile @Nullable KafkaProducer<String, byte[]> producer;
  private int chunkBytes = CHUNK_BYTES;
  private boolean coverageRefused;

  public KafkaPublisher(KafkaSettings settings) {
    this.settings = settings;
  }

  @Override
  public void deliver(Outbox.Entry entry)
      throws IOException, RefusedException, InterruptedException {
    switch (entry.kind()) {
      case SIGNAL -> send(record(settings.topics().signals(), entry.channel(), entry.json()));
      case COVERAGE -> deliverCoverage(entry);
      case DETECTION -> deliverDetection(entry);
    }
  }

  @Override
  public void close() {
    KafkaProducer<String, byte[]> open = producer;
    producer = null;
    if (open != null) {
      open.close(Duration.ZERO);
    }
  }

  /** Only a collector needs these, so a cluster that has no topic for them is not held up. */
  private void deliverCoverage(Outbox.Entry entry) throws IOException, InterruptedException {
    try {
      send(record(settings.topics().coverage(), entry.channel(), entry.json()));
    } catch (RefusedException refusal) {
      if (!coverageRefused) {
        LOG.warn("Other hosts will not learn when channels were heard: {}", refusal.getMessage());
      }
      coverageRefused = true;
    }
  }

  private void deliverDetection(Outbox.Entry entry)
      throws IOException, RefusedException, InterruptedException {
    Detection detection = Json.read(entry.json(), Detection.class);
    Evidence evidence = detection.evidence();
    byte[] clip = evidence == null ? null : read(entry.evidence());
    refuseIfShunned(settings.topics().detections());
    while (true) {
      try {
        Evidence placed =
            evidence == null || clip == null ? null : place(detection, evidence, clip);
        send(
            record(
                settings.topics().detections(),
                entry.channel(),
                Json.write(detection.withEvidence(placed))));
        return;
      } catch (RefusedException refusal) {
        int sent = clip == null ? 0 : Math.min(chunkBytes, clip.length);
        if (!(refusal.getCause() instanceof RecordTooLargeException)
            || sent <= SMALLEST_CHUNK_BYTES
            || entry.json().length() > sent) {
          throw refusal;
        }
        // This broker's limit is lower than the usual one.
        chunkBytes = sent / 2;
      }
    }
  }

  private Evidence place(Detection detection, Evidence evidence, byte[] clip)
      throws IOException, RefusedException, InterruptedException {
    if (settings.inlineEvidence() && clip.length <= chunkBytes) {
      return evidence.inline(clip);
    }
    int chunks = Math.max(1, (clip.length + chunkBytes - 1) / chunkBytes);
    RecordMetadata first = null;
    for (int chunk = 0; chunk < chunks; chunk++) {
      byte[] bytes =
          Arrays.copyOfRange(
              clip, chunk * chunkBytes, Math.min(clip.length, (chunk + 1) * chunkBytes));
      ProducerRecord<String, byte[]> record =
          new ProducerRecord<>(
              settings.topics().evidence(),
              first == null ? null : first.partition(),
              detection.channel(),
              bytes);
      Clients.addHeader(record.headers(), DETECTION_ID, detection.id());
      Clients.addHeader(record.headers(), CHUNK, chunk);
      Clients.addHeader(record.headers(), CHUNKS, chunks);
      RecordMetadata written = send(record);
      first = first == null ? written : first;
    }
    return evidence.onTopic(
        settings.topics().evidence(),
        Objects.requireNonNull(first).partition(),
        first.offset(),
        chunks);
  }

  private static byte @Nullable [] read(@Nullable Path file) throws RefusedException {
    try {
      return file == null ? null : Files.readAllBytes(file);
    } catch (NoSuchFileException gone) {
      LOG.error(
          "{} was removed before it was published, so its detection goes without evidence", file);
      return null;
    } catch (IOException failure) {
      throw new RefusedException(file + ": " + InputException.explain(failure), failure);
    }
  }

  private RecordMetadata send(ProducerRecord<String, byte[]> record)
      throws IOException, RefusedException, InterruptedException {
    refuseIfShunned(record.topic());
    try {
      return connected().send(record).get();
    } catch (InterruptException stopping) {
      throw new InterruptedException();
    } catch (ExecutionException | KafkaException | IllegalStateException failure) {
      Throwable cause =
          failure instanceof ExecutionException
              ? Objects.requireNonNull(failure.getCause())
              : failure;
      String reason = Clients.explain(cause, settings);
      if (cause instanceof RecordTooLargeException
          || cause instanceof InvalidRecordException
          || cause instanceof InvalidTimestampException) {
        throw new RefusedException(record.topic() + ": " + reason, cause);
      }
      if (cause instanceof TopicAuthorizationException
          || cause instanceof InvalidTopicException
          || cause.getCause() instanceof UnknownTopicOrPartitionException) {
        // Asking again for each waiting event would hold up those for the other topics.
        RefusedException refusal =
            new RefusedException(
                "the topic " + record.topic() + " is missing or forbidden (" + reason + ")", cause);
        shunnedTopics.put(record.topic(), new Shunned(System.nanoTime(), refusal));
        throw refusal;
      }
      close();
      throw new IOException(settings + ": " + reason, cause);
    }
  }

  private void refuseIfShunned(String topic) throws RefusedException {
    Shunned shunned = shunnedTopics.get(topic);
    if (shunned != null && System.nanoTime() - shunned.sinceNanos < SHUN_NANOS) {
      throw shunned.refusal;
    }
  }

  private KafkaProducer<String, byte[]> connected() throws IOException, InterruptedException {
    KafkaProducer<String, byte[]> open = producer;
    if (open == null) {
      TopicSetup.ensureLogged(settings, TopicSetup.events(settings));
      open = Clients.producer(settings);
      producer = open;
    }
    return open;
  }

  private static ProducerRecord<String, byte[]> record(String topic, String channel, String json) {
    return new ProducerRecord<>(topic, channel, json.getBytes(UTF_8));
  }
}
