package io.spotwatch.kafka.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Queue;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the detections topic as a billing system should: each airing once, with its evidence
 * checked.
 */
public final class DetectionReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DetectionReader.class);

  /**
   * A repeat follows its original within an outage. An airing takes under 1 kB, so these fit any
   * heap.
   */
  private static final int REMEMBERED_IDS =
      (int) Math.min(500_000, Runtime.getRuntime().maxMemory() / 2000);

  /** A detection as it was published, and where its evidence was saved if it was. */
  public record Received(String json, Detection detection, @Nullable Path evidence) {}

  private final TopicTail tail;
  private final EvidenceFetcher fetcher;
  private final @Nullable Path evidenceDir;
  private final RecentAirings airings = new RecentAirings(REMEMBERED_IDS, LOG::warn);
  private final Throttle complaints;

  /** What is left of one poll, until its evidence is saved. */
  private final Queue<Received> unsaved = new ArrayDeque<>();

  /**
   * Connects.
   *
   * @param evidenceDir where to save clips; null to leave them
   * @throws KafkaException if the broker does not answer
   */
  public DetectionReader(
      KafkaSettings settings, boolean fromBeginning, @Nullable Path evidenceDir, Clock clock) {
    complaints = new Throttle(clock, Duration.ofMinutes(5));
    this.evidenceDir = evidenceDir;
    tail =
        new TopicTail(
            settings,
            List.of(settings.topics().detections()),
            partition -> OptionalLong.empty(),
            clock);
    fetcher = new EvidenceFetcher(settings, clock);
    if (!fromBeginning) {
      tail.skipToEnd();
    }
  }

  /** Returns the new detections that arrive within a moment. While the broker is away they wait. */
  public List<Received> poll() throws IOException, InterruptedException {
    List<Received> received = new ArrayList<>();
    try {
      if (unsaved.isEmpty()) {
        tail.poll().forEach(this::admit);
      }
      for (Received next = unsaved.peek(); next != null; next = unsaved.peek()) {
        received.add(new Received(next.json, next.detection, save(next.detection)));
        unsaved.remove();
      }
    } catch (TimeoutException away) {
      if (complaints.tryAcquire()) {
        LOG.warn("The broker does not answer. Reading carries on when it does.");
      }
    }
    return received;
  }

  @Override
  public void close() {
    tail.close();
    fetcher.close();
  }

  private void admit(ConsumerRecord<String, byte[]> record) {
    String json = record.value() == null ? "" : new String(record.value(), UTF_8);
    try {
      Detection published = Json.read(json, Detection.class);
      airings
          .admit(published)
          .ifPresent(
              admitted ->
                  unsaved.add(new Received(asAdmitted(json, published, admitted), admitted, null)));
    } catch (IllegalArgumentException foreign) {
      LOG.warn(
          "The record at offset {} of partition {} is not a detection, and was skipped",
          record.offset(),
          record.partition());
    }
  }

  /**
   * The record's own text on one line, so that properties which this release does not know are
   * kept.
   */
  private static String asAdmitted(String json, Detection published, Detection admitted) {
    if (published.equals(admitted)) {
      return json.replaceAll("[\r\n]", " ");
    }
    ObjectNode event = Json.read(json, ObjectNode.class);
    event.remove("startOffsetSeconds");
    return Json.write(event.setAll(Json.read(Json.write(admitted), ObjectNode.class)));
  }

  private @Nullable Path save(Detection detection) throws IOException {
    if (evidenceDir == null || detection.evidence() == null) {
      return null;
    }
    try {
      Path file = Files.createDirectories(evidenceDir).resolve(Evidence.fileName(detection));
      Folders.writeAtomically(file, fetcher.fetch(detection.id(), detection.evidence()));
      return file;
    } catch (EvidenceFetcher.GoneException gone) {
      LOG.warn("The evidence of {} was not saved: {}", detection.id(), gone.getMessage());
      return null;
    }
  }
}
