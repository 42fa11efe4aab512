package io.spotwatch.kafka.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.event.Detection;
import io.spotwatch.event.Evidence;
import io.spotwatch.event.Json;
import io.spotwatch.io.Folders;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the detections topic as a billing system should: each id once, with its evidence checked.
 */
public final class DetectionReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DetectionReader.class);

  /** A repeat follows its original within a restart, so the ids of weeks are plenty. */
  private static final int REMEMBERED_IDS = 500_000;

  /** A detection as it was published, and where its evidence was saved if it was. */
  public record Received(String json, Detection detection, @Nullable Path evidence) {}

  private final TopicTail tail;
  private final EvidenceFetcher fetcher;
  private final @Nullable Path evidenceDir;
  private final Set<String> seen = new LinkedHashSet<>();

  /**
   * Connects.
   *
   * @param evidenceDir where to save clips; null to leave them
   * @throws KafkaException if the broker does not answer
   */
  public DetectionReader(
      KafkaSettings settings, boolean fromBeginning, @Nullable Path evidenceDir) {
    this.evidenceDir = evidenceDir;
    tail =
        new TopicTail(
            settings, List.of(settings.topics().detections()), partition -> OptionalLong.empty());
    fetcher = new EvidenceFetcher(settings);
    if (!fromBeginning) {
      tail.skipToEnd();
    }
  }

  /** Returns the new detections that arrive within a moment. */
  public List<Received> poll() throws IOException {
    List<Received> received = new ArrayList<>();
    for (ConsumerRecord<String, byte[]> record : tail.poll()) {
      String json = record.value() == null ? "" : new String(record.value(), UTF_8);
      try {
        Detection detection = Json.read(json, Detection.class);
        if (seen.add(detection.id())) {
          received.add(new Received(json.replaceAll("[\r\n]", " "), detection, save(detection)));
        }
      } catch (IllegalArgumentException foreign) {
        LOG.warn(
            "The record at offset {} of partition {} is not a detection, and was skipped",
            record.offset(),
            record.partition());
      }
      if (seen.size() > REMEMBERED_IDS) {
        seen.remove(seen.iterator().next());
      }
    }
    return received;
  }

  @Override
  public void close() {
    tail.close();
    fetcher.close();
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
