package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.Detection;
import io.spotwatch.event.EventSink;
import io.spotwatch.event.Evidence;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import io.spotwatch.kafka.client.Follower;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.kafka.publish.EvidenceFetcher;
import io.spotwatch.store.CollectedOffsets;
import io.spotwatch.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies every host's detections, evidence, channel states and coverage into this host's store. */
public final class Collector implements Follower.Job {
  private static final Logger LOG = LoggerFactory.getLogger(Collector.class);

  private final KafkaSettings settings;
  private final Store store;
  private final EventSink sink;
  private final CollectedOffsets offsets;

  public Collector(KafkaSettings settings, Store store) {
    this.settings = settings;
    this.store = store;
    sink = store.collected();
    offsets = new CollectedOffsets(store.database());
  }

  @Override
  public void follow(BooleanSupplier stopped) throws IOException {
    KafkaSettings.Topics topics = settings.topics();
    try (TopicTail events =
            new TopicTail(
                settings,
                List.of(topics.detections(), topics.signals()),
                partition -> offsets.next(partition.toString()));
        TopicTail coverage =
            new TopicTail(
                settings,
                List.of(topics.coverage()),
                partition -> offsets.next(partition.toString()));
        EvidenceFetcher fetcher = new EvidenceFetcher(settings)) {
      while (!stopped.getAsBoolean()) {
        // A time counts as heard only once its detections are in, or a report could call them
        // missed.
        List<ConsumerRecord<String, byte[]>> heard = new ArrayList<>();
        coverage.poll().forEach(heard::add);
        Map<TopicPartition, Long> ends = heard.isEmpty() ? Map.of() : events.ends();
        do {
          take(events.poll(), fetcher);
        } while (!events.hasReached(ends) && !stopped.getAsBoolean());
        if (events.hasReached(ends)) {
          take(heard, fetcher);
        }
      }
    }
  }

  private void take(Iterable<ConsumerRecord<String, byte[]>> records, EvidenceFetcher fetcher)
      throws IOException {
    Map<String, Long> reached = new HashMap<>();
    for (ConsumerRecord<String, byte[]> record : records) {
      String json = record.value() == null ? "" : new String(record.value(), UTF_8);
      try {
        if (record.topic().equals(settings.topics().detections())) {
          take(Json.read(json, Detection.class), fetcher);
        } else if (record.topic().equals(settings.topics().signals())) {
          sink.signal(Json.read(json, Signal.class));
        } else {
          sink.heard(
              Json.read(json, CoverageInterval.Batch.class).heard().stream()
                  .map(
                      heard ->
                          new CoverageInterval(heard.channel(), heard.from(), heard.to(), null))
                  .toList());
        }
      } catch (IllegalArgumentException foreign) {
        LOG.warn(
            "The record at offset {} of {} is not an event, and was skipped",
            record.offset(),
            record.topic());
      }
      reached.put(
          new TopicPartition(record.topic(), record.partition()).toString(), record.offset() + 1);
    }
    // Saving these last means that a crash repeats some records, which the store shrugs off.
    offsets.save(reached);
  }

  private void take(Detection detection, EvidenceFetcher fetcher) throws IOException {
    if (store.has(detection.id())) {
      return;
    }
    Evidence evidence = detection.evidence();
    Path clip = null;
    if (evidence != null && store.folder().shortfallBytes() == 0) {
      try {
        byte[] audio = fetcher.fetch(detection.id(), evidence);
        clip =
            Files.write(
                Files.createDirectories(store.folder().spool()).resolve("collected.clip"),
                audio,
                StandardOpenOption.CREATE,
                StandardOpenOption.TRUNCATE_EXISTING,
                StandardOpenOption.DSYNC);
      } catch (EvidenceFetcher.GoneException gone) {
        LOG.warn(
            "The detection {} was collected without its evidence: {}",
            detection.id(),
            gone.getMessage());
      }
    }
    sink.detection(
        evidence == null || evidence.base64() == null
            ? detection
            : detection.withEvidence(evidence.unplaced()),
        clip);
  }
}
