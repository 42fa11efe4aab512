package io.spotwatch.kafka.airings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Json;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.ledger.AiringsTopic;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Airings as Kafka records. A tombstone has no value to hold its revision, so a header does. */
public final class AiringMessages {
  private static final String REVISION = "revision";

  private AiringMessages() {}

  static ProducerRecord<String, byte[]> toRecord(String topic, AiringsTopic.Message message) {
    ProducerRecord<String, byte[]> record =
        new ProducerRecord<>(
            topic,
            message.id(),
            message.value() == null ? null : Json.write(message.value()).getBytes(UTF_8));
    Clients.addHeader(record.headers(), REVISION, message.revision());
    return record;
  }

  /** Empty for what is no airing. */
  public static Optional<AiringsTopic.Message> of(ConsumerRecord<String, byte[]> record) {
    try {
      if (record.value() == null) {
        int revision =
            Integer.parseInt(
                Objects.requireNonNullElse(Clients.header(record.headers(), REVISION), "0"));
        return Optional.ofNullable(record.key())
            .map(id -> new AiringsTopic.Message(id, revision, null));
      }
      AiringRecord airing = Json.read(new String(record.value(), UTF_8), AiringRecord.class);
      return Optional.of(new AiringsTopic.Message(airing.id(), airing.revision(), airing))
          .filter(any -> airing.id().equals(record.key()));
    } catch (IllegalArgumentException foreign) {
      return Optional.empty();
    }
  }
}
