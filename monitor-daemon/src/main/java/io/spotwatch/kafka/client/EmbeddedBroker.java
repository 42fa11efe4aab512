package io.spotwatch.kafka.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A real single-node Kafka inside this process, on loopback, for trials and tests. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /**
   * Starts a broker and returns once it accepts clients.
   *
   * @param port 0 for any free one
   * @param overrides broker properties, over our own
   */
  public static EmbeddedBroker start(
      Path dataDir, int port, int partitions, Map<String, String> overrides) throws IOException {
    int clientPort = freePort(port);
    String controller = HOST + ":" + freePort(0);
    String logs =
        Files.createDirectories(dataDir.resolve("kafka-logs")).toAbsolutePath().toString();
    if (logs.contains(",")) {
      throw new InputException(
          dataDir + ": Kafka cannot use a path with a comma; choose another folder");
    }
    Properties properties = new Properties();
    properties.putAll(
        Map.of(
            "process.roles", "broker,controller",
            "node.id", "1",
            "controller.quorum.voters", "1@" + controller,
            "controller.listener.names", "CONTROLLER",
            "listeners", "CLIENT://" + HOST + ":" + clientPort + ",CONTROLLER://" + controller,
            "listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT",
            "inter.broker.listener.name", "CLIENT",
            "log.dirs", logs,
            "num.partitions", Integer.toString(partitions)));
    properties.putAll(
        Map.of(
            "offsets.topic.replication.factor", "1",
            "offsets.topic.num.partitions", "1",
            "transaction.state.log.replication.factor", "1",
            "transaction.state.log.min.isr", "1",
            "group.initial.rebalance.delay.ms", "0",
            // The default of 128 MB is for far larger compacted topics than ours.
            "log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20),
            // After a kill, the controller refuses the broker until its old session has run out.
            "broker.session.timeout.ms", "4000",
            "broker.heartbeat.interval.ms", "500"));
    properties.put("message.max.bytes", TopicSetup.MAX_PCM_BATCH_BYTES);
    properties.putAll(overrides);
    try {
      if (!Files.exists(Path.of(logs, "meta.properties"))) {
        format(logs);
      }
      KafkaRaftServer server =
          new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
      server.startup();
      return new EmbeddedBroker(server, clientPort);
    } catch (Exception failure) {
      throw new IOException(
          dataDir
              + ": the broker cannot start: "
              + Clients.explain(failure, KafkaSettings.at(HOST)),
          failure);
    }
  }

  public String bootstrapServers() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  /** Returns {@code port} if it is free, or for 0, some port that is. */
  public static int freePort(int port) throws IOException {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    } catch (BindException taken) {
      throw new IOException(
          "port " + port + " is in use; stop what holds it, or choose another port", taken);
    }
  }

  private static void format(String logs) throws Exception {
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        .setNodeId(1)
        .setClusterId(Uuid.randomUuid().toString())
        .setControllerListenerName("CONTROLLER")
        .setMetadataLogDirectory(logs)
        .addDirectory(logs)
        .run();
  }
}
