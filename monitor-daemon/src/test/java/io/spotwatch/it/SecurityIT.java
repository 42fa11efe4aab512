package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class SecurityIT {
  private static final String PASSWORD = "s3cret-pass";

  @TempDir Path folder;

  @Test
  void kafkaWorksOverTlsAndSaslAndItsPasswordsStayOutOfSight() throws Exception {
    Studio.saveAds(folder);
    Path keys = folder.resolve("keys.p12");
    Tools.run(
        Path.of(System.getProperty("java.home"), "bin", "keytool"),
        "-genkeypair",
        "-keyalg",
        "EC",
        "-dname",
        "CN=localhost",
        "-ext",
        "san=ip:127.0.0.1",
        "-keystore",
        keys,
        "-storepass",
        PASSWORD);
    String login =
        "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"monitor\" password=\""
            + PASSWORD
            + "\"";
    Map<String, String> trust =
        Map.of("ssl.truststore.location", keys.toString(), "ssl.truststore.password", PASSWORD);
    Map<String, String> server = new HashMap<>(trust);
    server.putAll(
        Map.of(
            "listener.security.protocol.map",
            "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
            "ssl.keystore.location",
            keys.toString(),
            "ssl.keystore.password",
            PASSWORD,
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
            login + " user_monitor=\"" + PASSWORD + "\";"));
    Map<String, String> client = new HashMap<>(trust);
    client.putAll(
        Map.of(
            "security.protocol",
            "SASL_SSL",
            "sasl.mechanism",
            "PLAIN",
            "sasl.jaas.config",
            login + ";"));

    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, server);
        Bus bus = new Bus(broker.bootstrapServers(), client)) {
      String yaml =
          bus.yaml().replace(PASSWORD, "${KAFKA_PASSWORD}") + "channels: [{id: radio, kafka: {}}]";
      try (Product daemon =
          Product.daemon(
              folder, Map.of("KAFKA_PASSWORD", PASSWORD, "SPOTWATCH_LOG_LEVEL", "debug"), yaml)) {
        bus.send("radio", Studio.BROADCAST);
        bus.end("radio");

        Studio.assertIsTheBroadcast(bus.awaitDetections(2));
        assertThat(daemon.err() + daemon.get("/metrics").body() + bus.signals())
            .doesNotContain(PASSWORD);
      }
      String wrong =
          yaml.replace("password=\\\"${KAFKA_PASSWORD}", "password=\\\"wrong-" + PASSWORD);
      try (Product daemon = Product.daemon(folder, Map.of("KAFKA_PASSWORD", PASSWORD), wrong)) {
        daemon.awaitLog("Authentication failed");
        assertThat(daemon.stop().err()).doesNotContain(PASSWORD);
      }
    }
  }

  @Test
  void aTokenGuardsEverythingButHealth() throws Exception {
    try (Product daemon =
        Product.daemon(folder, "http: {port: 0, token: " + PASSWORD + "}\nchannels: []")) {
      String basic =
          "Basic " + Base64.getEncoder().encodeToString(("anyone:" + PASSWORD).getBytes(UTF_8));

      for (String path :
          List.of(
              "/metrics",
              "/",
              "/api/v1/detections",
              "/api/v1/detections/x/evidence",
              "/api/v1/events",
              "/healthz/../metrics")) {
        assertThat(daemon.get(path).statusCode()).as(path).isEqualTo(401);
        assertThat(
                Product.send(daemon.request(path).header("Authorization", "Bearer wrong"))
                    .statusCode())
            .as(path)
            .isEqualTo(401);
      }
      assertThat(daemon.get("/readyz").statusCode()).isEqualTo(200);
      assertThat(
              Product.send(daemon.request("/metrics").header("Authorization", "Bearer " + PASSWORD))
                  .statusCode())
          .isEqualTo(200);
      assertThat(
              Product.send(daemon.request("/metrics").header("Authorization", basic)).statusCode())
          .isEqualTo(200);
    }
  }
}
