package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.ClassType;
import com.sun.jdi.ObjectReference;
import com.sun.jdi.ThreadReference;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.AttachingConnector;
import com.sun.jdi.connect.Connector;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.app.daemon.Daemon;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Product;
import io.spotwatch.support.SkippingClock;
import io.spotwatch.support.Studio;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Workers that die, hang or cannot reach Kafka, as an operator sees them. */
@Execution(ExecutionMode.CONCURRENT)
class SupervisionIT {
  @TempDir Path folder;

  private static HttpResponse<String> get(Daemon daemon, String path) throws Exception {
    return Product.send(HttpRequest.newBuilder(URI.create(daemon.address() + path)));
  }

  @Test
  void aThreadThatIsKilledEndsTheProcessWithStatus1() throws Exception {
    int port = EmbeddedBroker.freePort(0);
    String debugger =
        "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,quiet=y,address=127.0.0.1:" + port;
    try (Product daemon =
        Product.daemon(
            folder, Map.of("JAVA_OPTS", debugger + " -XX:TieredStopAtLevel=1"), "channels: []")) {
      AttachingConnector socket =
          Bootstrap.virtualMachineManager().attachingConnectors().stream()
              .filter(one -> one.name().endsWith("SocketAttach"))
              .findFirst()
              .orElseThrow();
      Map<String, Connector.Argument> address = socket.defaultArguments();
      address.get("hostname").setValue("127.0.0.1");
      address.get("port").setValue(Integer.toString(port));
      VirtualMachine vm = socket.attach(address);
      ThreadReference recorder =
          vm.allThreads().stream()
              .filter(thread -> thread.name().equals("evidence-recorder"))
              .findFirst()
              .orElseThrow();
      // Any Error will do, and the JVM keeps some of these ready.
      ObjectReference error =
          ((ClassType) vm.classesByName("java.lang.OutOfMemoryError").get(0)).instances(1).get(0);

      recorder.suspend();
      recorder.stop(error);
      recorder.resume();

      Product.eventually().until(() -> !daemon.isAlive());
      assertThat(daemon.exitStatus()).isEqualTo(1);
      assertThat(daemon.err())
          .contains("Stopped with a failure: the worker \"evidence-recorder\" died");
    }
  }

  @Test
  void aWorkerThatHangsShowsInReadinessMetricsAndTheStatus() throws Exception {
    Studio.saveAds(folder);
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    CompletableFuture<Void> writing = new CompletableFuture<>();
    CompletableFuture<Void> unblocked = new CompletableFuture<>();
    PrintStream fullPipe =
        new PrintStream(OutputStream.nullOutputStream(), true, UTF_8) {
          @Override
          public void println(String line) {
            writing.complete(null);
            unblocked.join();
          }
        };
    SkippingClock clock = new SkippingClock();
    Config config =
        ConfigLoader.load(Product.configure(folder, "channels: [{id: radio, file: radio.wav}]"));
    try (Daemon daemon = Daemon.start(config, fullPipe, clock)) {
      writing.join();
      assertThat(get(daemon, "readyz").statusCode()).isEqualTo(200);

      clock.skip(Duration.ofMinutes(6));

      Product.eventually()
          .untilAsserted(
              () ->
                  assertThat(get(daemon, "readyz").body())
                      .isEqualTo("the worker \"outbox-relay\" is stuck\n"));
      assertThat(get(daemon, "readyz").statusCode()).isEqualTo(503);
      assertThat(get(daemon, "metrics").body())
          .contains("spotwatch_worker_stuck{worker=\"outbox-relay\"} 1");
      assertThat(get(daemon, "api/v1/status").body())
          .contains("{\"worker\":\"outbox-relay\",\"state\":\"stuck\"");
      unblocked.complete(null);
      Product.eventually().until(() -> get(daemon, "readyz").statusCode() == 200);
    }
  }

  @Test
  void aMatcherOfEveryKeyAndACaptureHostThatCannotUseKafkaSaySo() throws Exception {
    String away = "kafka: {bootstrapServers: '127.0.0.1:" + EmbeddedBroker.freePort(0) + "'}\n";
    Studio.BROADCAST.save(folder.resolve("edge/radio.wav"));
    Path edge =
        Product.configure(
            folder.resolve("edge"),
            away + "channels: [{id: radio, file: {path: radio.wav, speed: 1}}]");
    try (Product capture = Product.start(folder, "capture", "--config", edge);
        Product matcher = Product.daemon(folder, away + "channels: [{id: '*', kafka: {}}]")) {
      matcher.awaitMetric("spotwatch_worker_failing{worker=\"source spotwatch.pcm\"}", 1);
      capture.awaitLog("Ready at");
      capture.awaitMetric("spotwatch_worker_failing{worker=\"uplink\"}", 1);

      assertThat(matcher.get("/readyz").statusCode()).isEqualTo(503);
      assertThat(matcher.get("/api/v1/status").body()).contains("does not answer");
      assertThat(capture.metric("spotwatch_capture_spool_bytes")).isPositive();
      assertThat(capture.metric("spotwatch_capture_sent_seconds_total")).isZero();
    }
  }
}
