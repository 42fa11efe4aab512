package io.spotwatch.kafka.airings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.kafka.publish.EvidenceFetcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.LoggerFactory;

/** Saves the clip and the pictures of each detection, named by its id. Used by one thread. */
final class ClipSaver implements AutoCloseable {
  private final Path folder;
  private final TopicTail detections;
  private final EvidenceFetcher fetcher;
  private final Queue<ConsumerRecord<String, byte[]>> unsaved = new ArrayDeque<>();

  ClipSaver(
      KafkaSettings settings,
      Path folder,
      Function<TopicPartition, OptionalLong> startAt,
      Clock clock) {
    this.folder = folder;
    detections =
        new TopicTail(
            settings,
            List.of(settings.topics().detections(), settings.topics().withheld()),
            startAt,
            clock);
    fetcher = new EvidenceFetcher(settings, clock);
  }

  /**
   * Saves those of all detections so far, and returns the last record that it read of each
   * partition.
   */
  Collection<ConsumerRecord<String, byte[]>> catchUp() throws IOException, InterruptedException {
    Map<String, ConsumerRecord<String, byte[]>> last = new HashMap<>();
    for (Map<TopicPartition, Long> ends = detections.ends();
        !unsaved.isEmpty() || !detections.hasReached(ends); ) {
      if (unsaved.isEmpty()) {
        unsaved.addAll(detections.poll());
      } else {
        save(unsaved.element());
        last.put(unsaved.element().topic() + "-" + unsaved.element().partition(), unsaved.remove());
      }
    }
    return last.values();
  }

  @Override
  public void close() {
    detections.close();
    fetcher.close();
  }

  private void save(ConsumerRecord<String, byte[]> record) throws IOException {
    Detection found;
    try {
      found =
          Json.read(
              record.value() == null ? "" : new String(record.value(), UTF_8), Detection.class);
    } catch (IllegalArgumentException noDetection) {
      return;
    }
    try {
      if (found.evidence() != null) {
        Folders.writeAtomically(
            Files.createDirectories(folder).resolve(Evidence.fileName(found)),
            fetcher.fetch(found.id(), found.evidence()));
        for (Evidence picture : found.evidence().pictures()) {
          Folders.writeAtomically(
              folder.resolve(picture.beside(Evidence.fileName(found))),
              fetcher.fetch(found.id(), picture));
        }
      }
    } catch (EvidenceFetcher.GoneException gone) {
      LoggerFactory.getLogger(ClipSaver.class)
          .warn("The evidence of {} was not saved: {}", found.id(), gone.getMessage());
    }
  }
}
