package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.PropertyCheck;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.api.Test;

class ClientPropertiesIT {
  /** A user tunes time-outs and sizes, and some of those must agree with ours. */
  @Test
  void everyNumberThatPassesTheCheckMakesAllThreeClients() throws Exception {
    String broker = Bus.sharedBroker().bootstrapServers();
    List<String> names =
        Stream.of(
                ProducerConfig.configNames(),
                ConsumerConfig.configNames(),
                AdminClientConfig.configNames())
            .flatMap(Set::stream)
            .filter(
                name ->
                    name.matches(".*(timeout|interval|linger|block|wait|age|idle).*\\.ms")
                        && !name.startsWith("sasl."))
            .distinct()
            .toList();
    int accepted = 0;
    for (String name : names) {
      for (String millis : List.of("2000", "600000")) {
        KafkaSettings settings =
            new KafkaSettings(
                broker, "tuned", Map.of(name, millis), KafkaSettings.Topics.DEFAULT, false);
        try {
          PropertyCheck.validate(settings);
        } catch (IllegalArgumentException refused) {
          assertThat(refused).hasMessageContaining(name);
          continue;
        }
        Clients.producer(settings).close(Duration.ZERO);
        Clients.close(Clients.member(settings, "pcm"));
        Product.eventually()
            .ignoreExceptionsMatching(slow -> slow.getMessage().contains("does not answer"))
            .until(() -> TopicSetup.ensure(settings, List.of()).isEmpty());
        accepted++;
      }
    }
    assertThat(accepted).isGreaterThan(names.size()).isGreaterThan(20);
  }
}
