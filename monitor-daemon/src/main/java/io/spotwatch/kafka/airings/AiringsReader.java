package io.spotwatch.kafka.airings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.ledger.AiringsTopic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows the airings topic as a billing system should, from where its group stopped. Used by one
 * thread.
 */
public final class AiringsReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AiringsReader.class);

  /** A repeat follows its original within an outage. */
  private static final int REMEMBERED_AIRINGS = 20_000;

  /** Takes each change, and returns whether it wants more. */
  @FunctionalInterface
  public interface Changes {
    /** {@code json} is the record's own text on one line, or a {@link Withdrawal}. */
    boolean take(AiringsTopic.Message change, String json) throws IOException;
  }

  /** What stands for a tombstone where each change is a line of JSON. */
  record Withdrawal(int schemaVersion, String type, String id, int revision) {}

  private final KafkaConsumer<String, byte[]> positions;
  private final TopicTail airings;
  private final @Nullable ClipSaver clips;
  private final Throttle complaints;
  private final Queue<ConsumerRecord<String, byte[]>> waiting = new ArrayDeque<>();
  private final Map<String, AiringsTopic.Message> latest = new LinkedHashMap<>();

  /**
   * Connects.
   *
   * @param evidenceDir where to save clips; null to leave them
   * @throws KafkaException if the broker does not answer
   */
  public AiringsReader(
      KafkaSettings settings, boolean fromBeginning, @Nullable Path evidenceDir, Clock clock) {
    complaints = new Throttle(clock, Duration.ofMinutes(5));
    positions = Clients.inGroup(settings, settings.groupId(), Map.of());
    Function<TopicPartition, OptionalLong> startAt =
        partition -> fromBeginning ? OptionalLong.empty() : committed(partition);
    airings = new TopicTail(settings, List.of(settings.topics().airings()), startAt, clock);
    clips = evidenceDir == null ? null : new ClipSaver(settings, evidenceDir, startAt, clock);
  }

  /**
   * Passes on the changes that arrive within a moment, each after its clip is saved. While the
   * broker is away they wait.
   */
  public void poll(Changes changes) throws IOException, InterruptedException {
    try {
      if (waiting.isEmpty()) {
        waiting.addAll(airings.poll());
      }
      if (waiting.isEmpty()) {
        return;
      }
      List<ConsumerRecord<String, byte[]>> done =
          new ArrayList<>(clips == null ? List.of() : clips.catchUp());
      for (boolean wantsMore = true; wantsMore && !waiting.isEmpty(); done.add(waiting.remove())) {
        wantsMore = pass(waiting.element(), changes);
      }
      positions.commitSync(
          done.stream()
              .collect(
                  Collectors.toMap(
                      record -> new TopicPartition(record.topic(), record.partition()),
                      record -> new OffsetAndMetadata(record.offset() + 1),
                      (earlier, later) -> later)),
          Duration.ofSeconds(10));
    } catch (TimeoutException away) {
      if (complaints.tryAcquire()) {
        LOG.warn("The broker does not answer. Reading carries on when it does.");
      }
    }
  }

  @Override
  public void close() {
    airings.close();
    Optional.ofNullable(clips).ifPresent(ClipSaver::close);
    Clients.close(positions);
  }

  private boolean pass(ConsumerRecord<String, byte[]> record, Changes changes) throws IOException {
    AiringsTopic.Message change = AiringMessages.of(record).orElse(null);
    if (change == null) {
      LOG.warn(
          "The record at offset {} of {}-{} is not an airing, and was skipped",
          record.offset(),
          record.topic(),
          record.partition());
      return true;
    }
    String json =
        record.value() == null
            ? Json.write(
                new Withdrawal(
                    Detection.SCHEMA_VERSION, "withdrawal", change.id(), change.revision()))
            : new String(record.value(), UTF_8).replaceAll("[\r\n]", " ");
    boolean isRepeat = change.equals(latest.put(change.id(), change));
    if (latest.size() > REMEMBERED_AIRINGS) {
      latest.remove(latest.keySet().iterator().next());
    }
    return isRepeat || changes.take(change, json);
  }

  private OptionalLong committed(TopicPartition partition) {
    OffsetAndMetadata offset =
        positions.committed(Set.of(partition), Duration.ofSeconds(20)).get(partition);
    return offset == null ? OptionalLong.empty() : OptionalLong.of(offset.offset());
  }
}
