package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that allows the daemon only what docs/configuration.md says that it needs. */
class AclIT {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"secret\"";

  @TempDir Path folder;

  private static Map<String, String> as(String user) {
    return Map.of(
        "security.protocol",
        "SASL_PLAINTEXT",
        "sasl.mechanism",
        "PLAIN",
        "sasl.jaas.config",
        LOGIN.formatted(user) + ";");
  }

  private static AclBinding allow(AclOperation operation, ResourceType type, String name) {
    return new AclBinding(
        new ResourcePattern(type, name, PatternType.LITERAL),
        new AccessControlEntry("User:monitor", "*", operation, AclPermissionType.ALLOW));
  }

  private static AclBinding write(String topic) {
    return allow(AclOperation.WRITE, ResourceType.TOPIC, topic);
  }

  @Test
  void detectionsThatMayNotBeWrittenHoldTheOffsetAndComeInOrderOnceTheyMay() throws Exception {
    Map<String, String> server =
        Map.of(
            "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms", "PLAIN",
            "sasl.mechanism.inter.broker.protocol", "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
                LOGIN.formatted("admin") + " user_admin=\"secret\" user_monitor=\"secret\";",
            "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "super.users", "User:admin;User:ANONYMOUS");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, server);
        Bus bus = new Bus(broker.bootstrapServers(), as("admin"));
        Admin admin = bus.admin()) {
      KafkaSettings.Topics topics = bus.topics();
      bus.create(topics.pcm(), 1, Map.of());
      TopicSetup.ensure(bus.settings(), TopicSetup.events(bus.settings()));
      TopicSetup.require(bus.settings(), TopicSetup.airings(bus.settings()));
      admin
          .createAcls(
              List.of(
                  allow(AclOperation.READ, ResourceType.TOPIC, topics.pcm()),
                  allow(AclOperation.READ, ResourceType.GROUP, bus.settings().groupId()),
                  allow(AclOperation.READ, ResourceType.GROUP, topics.writersGroup()),
                  allow(AclOperation.READ, ResourceType.TOPIC, topics.detections()),
                  allow(AclOperation.READ, ResourceType.TOPIC, topics.withheld()),
                  allow(AclOperation.READ, ResourceType.TOPIC, topics.corrections()),
                  allow(AclOperation.READ, ResourceType.TOPIC, topics.airings()),
                  write(topics.airings()),
                  write(topics.evidence()),
                  write(topics.signals()),
                  write(topics.coverage())))
          .all()
          .get();
      String yaml =
          bus.yaml().replace("\\\"admin", "\\\"monitor")
              + "evidence: {format: wav}\nchannels: [{id: radio, kafka: {}}]";
      bus.send("radio", Studio.BROADCAST.then(Studio.BROADCAST));
      bus.end("radio");

      Studio.saveAds(folder.resolve("first"));
      try (Product first = Product.daemon(folder.resolve("first"), yaml)) {
        first.awaitMetric("spotwatch_detections_total", 4);
        first.awaitMetric("spotwatch_outbox_refused", 4);
        first.awaitLog("may not write to the topic " + topics.detections());
        assertThat(first.metric("spotwatch_outbox_depth")).isGreaterThanOrEqualTo(4);
        // A stop commits all that it takes to be safe.
        first.stop();
      }
      assertThat(bus.records(topics.evidence()))
          .as("a clip is sent once, however often its detection is tried")
          .hasSize(1);

      Studio.saveAds(folder.resolve("successor"));
      try (Product successor = Product.daemon(folder.resolve("successor"), yaml)) {
        successor.awaitMetric("spotwatch_outbox_refused", 4);
        admin.createAcls(List.of(write(topics.detections()))).all().get();

        bus.awaitDetections(4);

        assertThat(
                bus.detections().stream()
                    .map(found -> Math.round(Bus.secondsAfterStart(found.start()))))
            .containsExactly(4L, 15L, 34L, 45L);
        Product.eventually().until(() -> bus.airings().size() == 4);
        Product.eventually().until(() -> bus.committedOffset() == bus.records(topics.pcm()).size());
        assertThat(successor.metric("spotwatch_worker_failures_total"))
            .as(successor.err())
            .isZero();
      }
    }
  }
}
