package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.kafka.publish.EvidenceFetcher;
import io.spotwatch.kafka.publish.KafkaPublisher;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies every host's detections into this host's store. A collector always does, with their clips,
 * the channels' states and the times heard. Any other host takes just the detections, while it
 * writes the airings topic.
 */
public final class Collector implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Collector.class);

  private record Readers(
      TopicTail events, @Nullable TopicTail coverage, @Nullable EvidenceFetcher evidence) {}

  private final KafkaSettings settings;
  private final Store store;
  private final StorageAlarm alarm;
  private final Counter skipped;
  private final Clock clock;
  private final EventSink sink;
  private final boolean takesAll;
  private final BooleanSupplier isWanted;
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private @Nullable Readers readers;

  /** One poll's coverage, which is held until the events topics have been read up to their ends. */
  private List<ConsumerRecord<String, byte[]>> heldCoverage = List.of();

  private Map<TopicPartition, Long> eventEnds = Map.of();

  public Collector(
      KafkaSettings settings,
      boolean takesAll,
      BooleanSupplier isWanted,
      Store store,
      StorageAlarm alarm,
      MeterRegistry meters,
      Clock clock) {
    this.takesAll = takesAll;
    this.isWanted = isWanted;
    this.settings = settings;
    this.store = store;
    this.alarm = alarm;
    this.clock = clock;
    sink = store.collected();
    skipped =
        Counter.builder("spotwatch.collector.skipped")
            .description("Records of the events topics that could not be read")
            .register(meters);
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    if (!isWanted.getAsBoolean()) {
      close();
      return Duration.ofMillis(250);
    }
    boolean failed = true;
    try {
      readers = readers == null ? connect() : readers;
      collect(readers);
      failed = false;
      return AGAIN;
    } catch (KafkaException failure) {
      throw Clients.failure(failure, settings);
    } finally {
      if (failed) {
        // Reading resumes from the offsets that were saved.
        close();
      }
    }
  }

  /** One poll may bring hundreds of clips to fetch. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(5));
  }

  @Override
  public void close() {
    readers = null;
    heldCoverage = List.of();
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  private Readers connect() {
    KafkaSettings.Topics topics = settings.topics();
    if (!takesAll) {
      return new Readers(tail(topics.detections(), topics.withheld()), null, null);
    }
    TopicTail events = tail(topics.detections(), topics.withheld(), topics.signals());
    TopicTail coverage = tail(topics.coverage());
    EvidenceFetcher evidence = new EvidenceFetcher(settings, clock);
    closers.push(evidence::close);
    return new Readers(events, coverage, evidence);
  }

  private TopicTail tail(String... topics) {
    TopicTail tail =
        new TopicTail(
            settings,
            List.of(topics),
            partition -> store.collectedOffsets().next(partition.toString()),
            clock);
    closers.push(tail::close);
    return tail;
  }

  /** A time counts as heard only once its detections are in, or a report could call them missed. */
  private void collect(Readers from) throws IOException, InterruptedException {
    if (heldCoverage.isEmpty() && from.coverage != null) {
      heldCoverage = from.coverage.poll();
      eventEnds = heldCoverage.isEmpty() ? Map.of() : from.events.ends();
    }
    take(from.events.poll(), from.evidence);
    if (from.events.hasReached(eventEnds)) {
      take(heldCoverage, from.evidence);
      heldCoverage = List.of();
    }
  }

  private void take(List<ConsumerRecord<String, byte[]>> records, @Nullable EvidenceFetcher fetcher)
      throws IOException {
    for (ConsumerRecord<String, byte[]> record : records) {
      Object event = parse(record);
      if (event instanceof Detection detection) {
        take(detection, fetcher);
      } else if (event instanceof Signal signal) {
        sink.signal(signal);
      } else if (event instanceof CoverageInterval.Batch batch) {
        sink.heard(
            batch.heard().stream()
                .map(heard -> new CoverageInterval(heard.channel(), heard.from(), heard.to(), null))
                .toList());
      }
    }
    // Saving these last means that a crash repeats some records, and the store ignores repeats.
    store.collectedOffsets().save(TopicTail.offsetsAfter(records));
  }

  private @Nullable Object parse(ConsumerRecord<String, byte[]> record) {
    if (Clients.header(record.headers(), KafkaPublisher.CHUNK) != null) {
      return null;
    }
    Class<?> type =
        record.topic().equals(settings.topics().detections())
                || record.topic().equals(settings.topics().withheld())
            ? Detection.class
            : record.topic().equals(settings.topics().signals())
                ? Signal.class
                : CoverageInterval.Batch.class;
    try {
      return Json.read(record.value() == null ? "" : new String(record.value(), UTF_8), type);
    } catch (IllegalArgumentException foreign) {
      skipped.increment();
      LOG.warn(
          "The record at offset {} of {}-{} is not an event, and was skipped",
          record.offset(),
          record.topic(),
          record.partition());
      return null;
    }
  }

  private void take(Detection detection, @Nullable EvidenceFetcher fetcher) throws IOException {
    Evidence evidence = detection.evidence();
    Path file = store.folder().spool().resolve("collected.clip");
    Evidence fetched =
        evidence != null && fetcher != null && store.wouldCount(detection, false)
            ? fetch(detection.id(), evidence, fetcher, file)
            : null;
    Evidence kept = fetched == null ? evidence : fetched;
    sink.detection(
        detection.withEvidence(kept == null || kept.base64() == null ? kept : kept.unplaced()),
        fetched == null ? null : file);
  }

  /**
   * Writes the clip and those of its pictures that are to be had, and describes them. Null if there
   * is no clip.
   */
  private @Nullable Evidence fetch(String id, Evidence evidence, EvidenceFetcher fetcher, Path file)
      throws IOException {
    if (store.folder().shortfallBytes() > 0) {
      alarm.evidenceShed("the disk is nearly full");
      return null;
    }
    Map<String, byte[]> contents = new HashMap<>();
    for (Evidence part :
        Stream.concat(Stream.of(evidence), evidence.pictures().stream()).toList()) {
      try {
        contents.put(part.sha256(), fetcher.fetch(id, part));
      } catch (EvidenceFetcher.GoneException gone) {
        alarm.evidenceGone(id, String.valueOf(gone.getMessage()));
        if (contents.isEmpty()) {
          return null;
        }
      }
    }
    Evidence fetched =
        evidence.replacePictures(
            picture -> contents.containsKey(picture.sha256()) ? picture : null);
    Files.createDirectories(store.folder().spool());
    try (OutputStream out = Files.newOutputStream(file)) {
      for (Evidence part :
          Stream.concat(Stream.of(fetched), fetched.pictures().stream()).toList()) {
        out.write(Objects.requireNonNull(contents.get(part.sha256())));
      }
    }
    Folders.sync(file);
    return fetched;
  }
}
