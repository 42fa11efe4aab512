package io.spotwatch.kafka.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropertyCheckTest {
  private static KafkaSettings with(String name, String value) {
    return new KafkaSettings(
        "127.0.0.1:9092", "spotwatch", Map.of(name, value), KafkaSettings.Topics.DEFAULT, false);
  }

  @ParameterizedTest
  @CsvSource({
    "acks, 0, before the broker has them",
    "transactional.id, billing, no transactions",
    "partitioner.ignore.keys, true, one partition",
    "value.serializer, org.apache.kafka.common.serialization.StringSerializer, format of its records",
    "delivery.timeout.ms, 1000, at least linger.ms + request.timeout.ms",
    "session.timeout.ms, 500, at least heartbeat.interval.ms",
    "request.timeout.ms, soon, request.timeout.ms"
  })
  void whatCannotWorkIsRefused(String name, String value, String reason) {
    assertThatThrownBy(() -> PropertyCheck.validate(with(name, value)))
        .hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({
    "security.protocl, SASL_SSL, did you mean security.protocol?",
    "sasl.mechanisms, PLAIN, did you mean sasl.mechanism?",
    "enable.auto.commit, true, it is ignored"
  })
  void whatIsNotUsedIsNamed(String name, String value, String warning) {
    assertThat(PropertyCheck.warnings(with(name, value)))
        .singleElement()
        .asString()
        .contains(warning);
  }

  @Test
  void aStoreThatCannotBeReadIsNamed() {
    assertThat(PropertyCheck.unreadableFiles(with("ssl.truststore.location", "no/trust.p12")))
        .singleElement()
        .asString()
        .contains("no/trust.p12");
  }
}
