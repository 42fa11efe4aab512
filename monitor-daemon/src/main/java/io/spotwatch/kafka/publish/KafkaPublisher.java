package io.spotwatch.kafka.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.Publisher;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Stream;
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
  public static final String CHUNK = "chunk";
  static final String CHUNKS = "chunks";
  private static final String MEDIA_TYPE = "mediaType";

  private static final Logger LOG = LoggerFactory.getLogger(KafkaPublisher.class);

  /** Well under the broker's default limit of 1 MB, in Base64 too. */
  private static final int CHUNK_BYTES = 700_000;

  private static final int SMALLEST_CHUNK_BYTES = 8000;

  private final KafkaSettings settings;

  /** The topics that were there when last asked for. No other is sent to. */
  private final Set<String> existingTopics = new HashSet<>();

  private volatile @Nullable KafkaProducer<String, byte[]> producer;
  private final ClipReader clips = new ClipReader();
  private int chunkBytes = CHUNK_BYTES;

  /**
   * The latest clip sent, so that trying a refused detection again does not repeat it on the topic.
   */
  private @Nullable Evidence lastPlaced;

  private long lastPlacedSeq;

  public KafkaPublisher(KafkaSettings settings) {
    this.settings = settings;
  }

  @Override
  public void publish(Outbox.Entry entry)
      throws IOException, RecordRefusedException, TopicRefusedException, InterruptedException {
    switch (entry.kind()) {
      case SIGNAL -> send(record(settings.topics().signals(), entry.channel(), entry.json()));
      case COVERAGE -> send(record(settings.topics().coverage(), entry.channel(), entry.json()));
      case CANDIDATE -> send(record(settings.topics().candidates(), entry.channel(), entry.json()));
      case CORRECTION ->
          send(record(settings.topics().corrections(), entry.channel(), entry.json()));
      case DETECTION ->
          publishDetection(entry, settings.topics().detections(), settings.topics().evidence());
      case WITHHELD ->
          publishDetection(entry, settings.topics().withheld(), settings.topics().withheld());
    }
  }

  @Override
  public void expect(List<Outbox.Entry> entries) {
    clips.expect(entries);
  }

  @Override
  public void close() {
    KafkaProducer<String, byte[]> open = producer;
    producer = null;
    if (open != null) {
      open.close(Duration.ZERO);
    }
  }

  private void publishDetection(Outbox.Entry entry, String topic, String clipsTopic)
      throws IOException, RecordRefusedException, TopicRefusedException, InterruptedException {
    Detection detection = Json.read(entry.json(), Detection.class);
    Evidence evidence = detection.evidence();
    byte[] clip = evidence == null ? null : clips.read(entry);
    requireTopic(topic);
    while (true) {
      try {
        if (lastPlacedSeq != entry.seq()) {
          lastPlaced =
              evidence == null || clip == null
                  ? null
                  : place(detection, evidence, clip, clipsTopic);
          lastPlaced =
              lastPlaced == null
                  ? null
                  : placePictures(
                      detection, lastPlaced, Objects.requireNonNull(entry.evidence()), clipsTopic);
          lastPlacedSeq = entry.seq();
        }
        send(record(topic, entry.channel(), Json.write(detection.withEvidence(lastPlaced))));
        return;
      } catch (RecordRefusedException refusal) {
        int sent = clip == null ? 0 : Math.min(chunkBytes, clip.length);
        if (!(refusal.getCause() instanceof RecordTooLargeException)
            || sent <= SMALLEST_CHUNK_BYTES
            || entry.json().length() > sent) {
          throw refusal;
        }
        // This broker's limit is lower than the usual one.
        chunkBytes = sent / 2;
        lastPlacedSeq = 0;
      }
    }
  }

  /**
   * One that the store has lost, or that the broker refuses, is left out: it must not hold up its
   * detection.
   */
  private Evidence placePictures(
      Detection detection, Evidence evidence, StoredObject clip, String topic)
      throws IOException, InterruptedException {
    Map<String, Evidence> placed = new HashMap<>();
    Deque<Evidence> left = new ArrayDeque<>(evidence.pictures());
    while (!left.isEmpty()) {
      Evidence picture = left.remove();
      byte[] content = ClipReader.readPicture(clip.picture(picture));
      try {
        if (content != null) {
          placed.put(picture.sha256(), sendChunks(detection, picture, content, topic));
        }
      } catch (RecordRefusedException | TopicRefusedException refusal) {
        if (refusal.getCause() instanceof RecordTooLargeException
            && Math.min(chunkBytes, picture.bytes()) > SMALLEST_CHUNK_BYTES) {
          chunkBytes = (int) Math.min(chunkBytes, picture.bytes()) / 2;
          left.push(picture);
        } else {
          LOG.error(
              "The detection {} is published without its pictures: {}",
              detection.id(),
              refusal.getMessage());
          left.clear();
        }
      }
    }
    return evidence.replacePictures(
        picture ->
            Optional.ofNullable(placed.get(picture.sha256()))
                .map(
                    same ->
                        picture.onTopic(
                            topic,
                            Objects.requireNonNull(same.partition()),
                            Objects.requireNonNull(same.offset()),
                            Objects.requireNonNull(same.chunks())))
                .orElse(null));
  }

  private Evidence place(Detection detection, Evidence evidence, byte[] clip, String topic)
      throws IOException, RecordRefusedException, TopicRefusedException, InterruptedException {
    return settings.inlineEvidence() && clip.length <= chunkBytes
        ? evidence.inline(clip)
        : sendChunks(detection, evidence, clip, topic);
  }

  private Evidence sendChunks(Detection detection, Evidence evidence, byte[] clip, String topic)
      throws IOException, RecordRefusedException, TopicRefusedException, InterruptedException {
    int chunks = Math.max(1, (clip.length + chunkBytes - 1) / chunkBytes);
    RecordMetadata first = null;
    for (int chunk = 0; chunk < chunks; chunk++) {
      byte[] bytes =
          Arrays.copyOfRange(
              clip, chunk * chunkBytes, Math.min(clip.length, (chunk + 1) * chunkBytes));
      ProducerRecord<String, byte[]> record =
          new ProducerRecord<>(
              topic, first == null ? null : first.partition(), detection.channel(), bytes);
      Clients.addHeader(record.headers(), DETECTION_ID, detection.id());
      Clients.addHeader(record.headers(), CHUNK, chunk);
      Clients.addHeader(record.headers(), CHUNKS, chunks);
      Clients.addHeader(record.headers(), MEDIA_TYPE, evidence.mediaType());
      RecordMetadata written = send(record);
      first = first == null ? written : first;
    }
    return evidence.onTopic(
        topic, Objects.requireNonNull(first).partition(), first.offset(), chunks);
  }

  private RecordMetadata send(ProducerRecord<String, byte[]> record)
      throws IOException, RecordRefusedException, TopicRefusedException, InterruptedException {
    requireTopic(record.topic());
    try {
      KafkaProducer<String, byte[]> open = producer;
      if (open == null) {
        open = Clients.producer(settings);
        producer = open;
      }
      Future<RecordMetadata> receipt = open.send(record);
      // Each event waits for its receipt, so a user's linger.ms must not add to every one.
      open.flush();
      return receipt.get();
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
        throw new RecordRefusedException(record.topic() + ": " + reason, cause);
      }
      if (cause instanceof TopicAuthorizationException) {
        throw new TopicRefusedException(
            "This user may not write to the topic " + record.topic() + "; grant it Write");
      }
      if (cause instanceof InvalidTopicException
          || cause.getCause() instanceof UnknownTopicOrPartitionException) {
        existingTopics.remove(record.topic());
        throw new TopicRefusedException(
            "The topic " + record.topic() + " cannot be used: " + reason);
      }
      existingTopics.clear();
      close();
      throw Clients.failure(failure, settings);
    }
  }

  private void requireTopic(String name)
      throws IOException, TopicRefusedException, InterruptedException {
    if (existingTopics.contains(name)) {
      return;
    }
    List<TopicSetup.Wanted> unknown =
        Stream.concat(
                TopicSetup.events(settings).stream(),
                TopicSetup.occasional(settings).stream().filter(topic -> topic.name().equals(name)))
            .filter(topic -> !existingTopics.contains(topic.name()))
            .toList();
    List<TopicSetup.Problem> problems = TopicSetup.ensure(settings, unknown);
    unknown.forEach(topic -> existingTopics.add(topic.name()));
    for (TopicSetup.Problem problem : problems) {
      if (problem.missing()) {
        existingTopics.remove(problem.topic());
      } else {
        LOG.error("{}", problem.message());
      }
    }
    for (TopicSetup.Problem problem : problems) {
      if (problem.missing() && problem.topic().equals(name)) {
        throw new TopicRefusedException(problem.message());
      }
    }
  }

  private static ProducerRecord<String, byte[]> record(String topic, String channel, String json) {
    return new ProducerRecord<>(topic, channel, json.getBytes(UTF_8));
  }
}
