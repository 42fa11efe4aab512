package io.spotwatch.kafka.airings;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.ledger.AiringsTopic;
import io.spotwatch.ledger.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the airings topic equal to this host's ledger, while this host is the chosen writer. It
 * sends nothing until it has collected every host's detections and corrections, and has read what
 * the topic holds, whose ids it takes over.
 */
public final class AiringsWriter implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(AiringsWriter.class);
  private static final int BATCH = 500;
  private static final Duration POLL = Duration.ofMillis(200);

  private final KafkaSettings settings;
  private final boolean isCollector;
  private final Store store;
  private final Clock clock;

  private @Nullable Election election;
  private volatile @Nullable KafkaProducer<String, byte[]> producer;

  /** How far the other topics must have been collected before it goes on. */
  private Map<TopicPartition, Long> awaitedEnds = Map.of();

  /** The ids of other writers for which that wait has been made. */
  private final Set<String> awaitedIds = new HashSet<>();

  private volatile boolean isWriter;
  private volatile boolean isFailing;

  public AiringsWriter(
      KafkaSettings settings, boolean isCollector, Store store, MeterRegistry meters, Clock clock) {
    this.settings = settings;
    this.isCollector = isCollector;
    this.store = store;
    this.clock = clock;
    Gauge.builder("spotwatch.airings.writer", () -> isWriter ? 1 : 0)
        .description("1 on the host that writes the airings topic")
        .register(meters);
    Gauge.builder(
            "spotwatch.airings.unpublished",
            () -> isWriter || isFailing ? store.airingsTopic().unpublishedCount() : 0)
        .description("Airings that the topic lacks, or has as they were")
        .register(meters);
  }

  /** Whether this host is the writer, and so needs the other hosts' detections. */
  public boolean isWriter() {
    return isWriter;
  }

  /**
   * Waits until the topic is up to date, if that is this host's to do. The rest waits for the next
   * start.
   */
  public void flush(Deadline deadline) throws InterruptedException {
    try {
      deadline.await(() -> !isWriter || isFailing || store.airingsTopic().unpublished(1).isEmpty());
    } catch (UncheckedIOException away) {
      // Nothing can be sent without the database.
    }
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    boolean failed = true;
    try {
      if (election == null) {
        TopicSetup.require(settings, TopicSetup.airings(settings));
        election = new Election(settings, isCollector, store, clock);
      }
      Duration rest = work(election);
      failed = false;
      return rest;
    } catch (ExecutionException | KafkaException failure) {
      if (failure instanceof AuthorizationException
          || failure.getCause() instanceof AuthorizationException) {
        throw new IOException(
            "The airings are not published (%s); grant Read and Write on %s, and Read on the group %s and on the detections, corrections and withheld topics"
                .formatted(
                    Clients.explain(failure, settings),
                    settings.topics().airings(),
                    settings.topics().writersGroup()),
            failure);
      }
      throw Clients.failure(failure, settings);
    } finally {
      isFailing = failed;
      if (failed) {
        close();
      }
    }
  }

  /** A producer waits two minutes for a broker before it gives up. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(5));
  }

  @Override
  public void interrupt() {
    Optional.ofNullable(producer).ifPresent(open -> open.close(Duration.ZERO));
  }

  @Override
  public void close() {
    isWriter = false;
    interrupt();
    producer = null;
    Optional.ofNullable(election).ifPresent(Election::close);
    election = null;
  }

  private Duration work(Election group)
      throws IOException, InterruptedException, ExecutionException {
    List<ConsumerRecord<String, byte[]>> records = group.poll(POLL);
    boolean isNewTerm = group.takeNewTerm() || !isWriter;
    if (group.isWriter() && !isWriter) {
      LOG.info("This host writes {}", settings.topics().airings());
    }
    isWriter = group.isWriter();
    if (!isWriter) {
      return AGAIN;
    }
    List<AiringsTopic.Message> messages =
        records.stream().flatMap(record -> AiringMessages.of(record).stream()).toList();
    if (awaitedIds.addAll(store.airingsTopic().strangersIn(messages)) || isNewTerm) {
      awaitedEnds =
          group.ends(
              List.of(
                  settings.topics().detections(),
                  settings.topics().withheld(),
                  settings.topics().corrections()));
    }
    if (!hasCollected(awaitedEnds)) {
      group.rewind();
      return POLL;
    }
    awaitedEnds = Map.of();
    awaitedIds.clear();
    if (!records.isEmpty()) {
      store.airingsTopic().readBack(messages, TopicTail.offsetsAfter(records));
    }
    List<AiringsTopic.Message> due = store.airingsTopic().unpublished(BATCH);
    if (!due.isEmpty() && group.hasReadAll()) {
      send(due);
    }
    return AGAIN;
  }

  private boolean hasCollected(Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .allMatch(
            end ->
                store.collectedOffsets().next(end.getKey().toString()).orElse(0) >= end.getValue());
  }

  private void send(List<AiringsTopic.Message> messages)
      throws InterruptedException, ExecutionException {
    KafkaProducer<String, byte[]> open = producer;
    if (open == null) {
      open = Clients.producer(settings);
      producer = open;
    }
    List<Future<RecordMetadata>> receipts = new ArrayList<>();
    for (AiringsTopic.Message message : messages) {
      receipts.add(open.send(AiringMessages.toRecord(settings.topics().airings(), message)));
      // A broker that is away holds up each send for seconds.
      if (receipts.get(receipts.size() - 1).isDone()) {
        receipts.get(receipts.size() - 1).get();
      }
    }
    open.flush();
    for (Future<RecordMetadata> receipt : receipts) {
      receipt.get();
    }
  }
}
