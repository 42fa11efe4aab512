package io.spotwatch.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Periods;
import io.spotwatch.kafka.audio.PcmHeaders;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.Publisher;
import io.spotwatch.support.Bus;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.record.TimestampType;

/** One PCM partition with its committed offset, and the events topics. It outlives every host. */
final class SimulatedBroker implements Publisher {
  static final TopicPartition PCM = new TopicPartition("pcm", 0);

  final List<Detection> detections = new ArrayList<>();
  final Map<String, Periods> heard = new HashMap<>();

  private final Schedule schedule;
  private final List<ConsumerRecord<String, byte[]>> audio = new ArrayList<>();
  private OffsetAndMetadata committed = new OffsetAndMetadata(0);

  SimulatedBroker(Schedule schedule) {
    this.schedule = schedule;
  }

  /**
   * Appends half a second of a channel as a capture host would; no samples say that it has ended.
   */
  void capture(String channel, int half, short[] samples) {
    ProducerRecord<String, byte[]> record =
        new PcmHeaders(
                Samples.FORMAT,
                OptionalLong.of(Timeline.micros(Bus.START) + half * 500_000L),
                OptionalLong.of(half),
                true)
            .toRecord(PCM.topic(), channel, Samples.toBytes(samples, 0, samples.length));
    audio.add(
        new ConsumerRecord<>(
            PCM.topic(),
            0,
            audio.size(),
            Bus.START.toEpochMilli() + half * 500L,
            TimestampType.CREATE_TIME,
            0,
            0,
            channel,
            record.value(),
            record.headers(),
            Optional.empty()));
  }

  boolean isCommittedToTheEnd() {
    return committed.offset() == audio.size();
  }

  @Override
  public void publish(Outbox.Entry entry)
      throws IOException, RecordRefusedException, TopicRefusedException {
    if (schedule.isOn(Schedule.Kind.BROKER_AWAY)) {
      throw new IOException("the broker is away");
    }
    if (schedule.isOn(
        Schedule.Kind.TOPIC_REFUSED,
        fault -> fault.among(List.of(Outbox.Kind.DETECTION, Outbox.Kind.SIGNAL)) == entry.kind())) {
      throw new TopicRefusedException("not allowed");
    }
    if (entry.kind() == Outbox.Kind.DETECTION) {
      if (schedule.isOn(
          Schedule.Kind.RECORDS_REFUSED_FOR_ONE_CHANNEL,
          fault -> fault.among(Programme.CHANNELS).equals(entry.channel()))) {
        throw new RecordRefusedException("too large", new IOException());
      }
      Detection detection = Json.read(entry.json(), Detection.class);
      if (detection.evidence() != null) {
        assertThat(Digests.of(entry.evidence().bytes())).isEqualTo(detection.evidence().sha256());
      }
      detections.add(detection);
    } else if (entry.kind() == Outbox.Kind.COVERAGE) {
      for (CoverageInterval span : Json.read(entry.json(), CoverageInterval.Batch.class).heard()) {
        heard.merge(
            span.channel(),
            Periods.between(span.from(), span.to()),
            (a, b) -> Periods.union(Stream.of(a, b)));
      }
      Audit.requireNoneHiddenIn(
          channel -> heard.getOrDefault(channel, Periods.NONE), detections, "on the topics");
    }
    if (entry.kind() == Outbox.Kind.DETECTION
        && schedule.strike(Schedule.Kind.RECEIPT_LOST).isPresent()) {
      throw new IOException("the receipt was lost");
    }
    if (entry.kind() == Outbox.Kind.DETECTION
        && schedule.strike(Schedule.Kind.DIES_WHILE_PUBLISHING).isPresent()) {
      throw new SimulatedHost.Death();
    }
  }

  /**
   * A group member. It holds records back while {@code hasRoom} is false, as a blocked read would.
   */
  MockConsumer<String, byte[]> newMember(BooleanSupplier hasRoom) {
    return new MockConsumer<>("earliest") {
      private ConsumerRebalanceListener listener;
      private boolean assigned;
      private int position;

      @Override
      public synchronized void subscribe(
          Collection<String> topics, ConsumerRebalanceListener rebalances) {
        listener = rebalances;
      }

      @Override
      public synchronized ConsumerRecords<String, byte[]> poll(Duration timeout) {
        if (schedule.isOn(Schedule.Kind.BROKER_AWAY)) {
          return ConsumerRecords.empty();
        }
        if (schedule.strike(Schedule.Kind.POLL_THROWS).isPresent()) {
          throw new KafkaException("the poll failed");
        }
        if (assigned && schedule.strike(Schedule.Kind.PARTITION_REVOKED).isPresent()) {
          revoke();
        } else if (assigned && schedule.strike(Schedule.Kind.PARTITION_LOST).isPresent()) {
          assigned = false;
          listener.onPartitionsLost(List.of(PCM));
        }
        if (!assigned) {
          assigned = true;
          position = (int) committed.offset();
          listener.onPartitionsAssigned(List.of(PCM));
        }
        int from = position;
        position = hasRoom.getAsBoolean() ? Math.min(audio.size(), from + 4) : from;
        return from == position
            ? ConsumerRecords.empty()
            : new ConsumerRecords<>(
                Map.of(PCM, List.copyOf(audio.subList(from, position))), Map.of());
      }

      @Override
      public synchronized void commitSync(
          Map<TopicPartition, OffsetAndMetadata> offsets, Duration timeout) {
        if (schedule.isOn(Schedule.Kind.BROKER_AWAY)
            || schedule.isOn(Schedule.Kind.COMMIT_TIMES_OUT)) {
          throw new TimeoutException("no answer");
        }
        committed = offsets.get(PCM);
      }

      @Override
      public synchronized Map<TopicPartition, OffsetAndMetadata> committed(
          Set<TopicPartition> partitions) {
        return Map.of(PCM, committed);
      }

      @Override
      public Map<TopicPartition, Long> endOffsets(
          Collection<TopicPartition> partitions, Duration timeout) {
        if (schedule.isOn(Schedule.Kind.BROKER_AWAY)) {
          throw new TimeoutException("no answer");
        }
        return Map.of(PCM, (long) audio.size());
      }

      @Override
      public synchronized long position(TopicPartition partition, Duration timeout) {
        return position;
      }

      @Override
      public OptionalLong currentLag(TopicPartition partition) {
        return OptionalLong.of((long) audio.size() - position);
      }

      @Override
      public synchronized Set<TopicPartition> assignment() {
        return assigned ? Set.of(PCM) : Set.of();
      }

      @Override
      public List<PartitionInfo> partitionsFor(String topic, Duration timeout) {
        return List.of(new PartitionInfo(topic, 0, null, null, null));
      }

      @Override
      public void close(CloseOptions options) {
        if (assigned) {
          revoke();
        }
      }

      private void revoke() {
        assigned = false;
        listener.onPartitionsRevoked(List.of(PCM));
      }
    };
  }
}
