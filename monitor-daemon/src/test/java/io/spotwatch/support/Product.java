package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged product, started through its launcher as a user would start it. */
public final class Product implements AutoCloseable {
  public static final Path LAUNCHER = EventSchema.ROOT.resolve("deploy/spotwatch");

  private static final Pattern READY = Pattern.compile("Ready at (http://[^/]+)/");
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /**
   * Short runs start sooner, and leave the other tests more of the machine, without the optimiser.
   */
  static final String QUICK =
      "-XX:TieredStopAtLevel=1 -XX:CompileThresholdScaling=4 -XX:-UsePerfData -Xms96m -Xmx512m -Xlog:disable";

  private final Process process;
  private final Path out;
  private final Path err;

  private Product(Path folder, Map<String, String> environment, List<String> command)
      throws IOException {
    Files.createDirectories(folder);
    out = Files.createTempFile("spotwatch", ".out");
    err = Files.createTempFile("spotwatch", ".err");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().remove("JAVA_OPTS");
    builder.environment().putAll(environment);
    builder
        .environment()
        .computeIfAbsent(
            "JAVA_OPTS", unset -> QUICK + " -XX:SharedArchiveFile=" + Demonstration.classArchive());
    process = builder.start();
  }

  public static org.awaitility.core.ConditionFactory eventually() {
    return await()
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100));
  }

  public static Product start(Path folder, Object... arguments) throws IOException {
    return launch(LAUNCHER, folder, Map.of(), arguments);
  }

  public static Product launch(
      Path launcher, Path folder, Map<String, String> environment, Object... arguments)
      throws IOException {
    return new Product(
        folder,
        environment,
        Stream.concat(Stream.of(launcher), Stream.of(arguments)).map(Object::toString).toList());
  }

  /** Runs a command to its end, which must have this exit status and show no stack trace. */
  public static Finished run(int status, Path folder, Object... arguments) throws IOException {
    try (Product product = start(folder, arguments)) {
      return product.awaitExit(status);
    }
  }

  /** What a command printed. */
  public record Finished(String out, String err) {}

  /** Writes spotwatch.yaml with the ads in "ads" and any free port, and starts the daemon on it. */
  public static Product daemon(Path folder, String yaml) throws IOException {
    return daemon(folder, Map.of(), yaml);
  }

  public static Product daemon(Path folder, Map<String, String> environment, String yaml)
      throws IOException {
    return daemon(LAUNCHER, folder, environment, yaml);
  }

  public static Product daemon(
      Path launcher, Path folder, Map<String, String> environment, String yaml) throws IOException {
    configure(folder, yaml);
    Product daemon = launch(launcher, folder, environment, "run", "--config", "spotwatch.yaml");
    try {
      eventually().until(() -> READY.matcher(daemon.err()).find() || !daemon.process.isAlive());
      assertThat(daemon.err()).containsPattern(READY);
      return daemon;
    } catch (RuntimeException | AssertionError failure) {
      daemon.close();
      throw failure;
    }
  }

  public static Path configure(Path folder, String yaml) throws IOException {
    Files.createDirectories(folder.resolve("ads"));
    return Files.writeString(
        folder.resolve("spotwatch.yaml"),
        (("\n" + yaml).contains("\ntemplates:") ? "" : "templates: ads\n")
            + (yaml.contains("http: ") ? "" : "http: {port: 0}\n")
            + yaml);
  }

  public String out() {
    return read(out);
  }

  public String err() {
    return read(err);
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public int exitStatus() {
    return process.exitValue();
  }

  /** Its standard input. */
  public OutputStream input() {
    return process.getOutputStream();
  }

  public long pid() {
    return process.pid();
  }

  public List<Detection> detections() {
    return EventSchema.detections(wholeLines());
  }

  public List<Signal> signals() {
    return EventSchema.signals(wholeLines());
  }

  public List<Detection> awaitDetections(int count) {
    eventually()
        .untilAsserted(() -> assertThat(detections()).as(err()).hasSizeGreaterThanOrEqualTo(count));
    return detections();
  }

  /** The states that a channel has been signalled to be in, in order. */
  public List<ChannelState> states(String channel) {
    return signals().stream()
        .filter(signal -> signal.channel().equals(channel) && signal.state() != null)
        .map(Signal::state)
        .toList();
  }

  public void awaitLog(String text) {
    eventually().untilAsserted(() -> assertThat(err()).contains(text));
  }

  public String address() {
    return READY.matcher(err()).results().findFirst().orElseThrow().group(1);
  }

  public HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(address() + path));
  }

  public static HttpResponse<String> send(HttpRequest.Builder request)
      throws IOException, InterruptedException {
    return send(request, HttpResponse.BodyHandlers.ofString());
  }

  public static <T> HttpResponse<T> send(
      HttpRequest.Builder request, HttpResponse.BodyHandler<T> body)
      throws IOException, InterruptedException {
    return HTTP.send(request.build(), body);
  }

  public HttpResponse<String> get(String path) throws IOException, InterruptedException {
    return send(request(path));
  }

  /** The sum of the metrics whose lines begin like this. */
  public double metric(String prefix) throws IOException, InterruptedException {
    return get("/metrics")
        .body()
        .lines()
        .filter(
            line ->
                line.startsWith(prefix + " ")
                    || line.startsWith(prefix + "{")
                    || (prefix.contains("{") && line.startsWith(prefix)))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  public void awaitMetric(String prefix, double atLeast) {
    eventually()
        .pollInterval(Duration.ofMillis(250))
        .untilAsserted(
            () ->
                assertThat(metric(prefix))
                    .as(prefix + "\n" + err())
                    .isGreaterThanOrEqualTo(atLeast));
  }

  public void signal(String name) throws IOException, InterruptedException {
    Tools.run("sh", "-c", "kill -" + name + " " + process.pid());
  }

  /** Sends SIGTERM and expects a clean end. */
  public Finished stop() {
    process.destroy();
    return awaitExit(0);
  }

  public Finished awaitExit(int status) {
    eventually().until(() -> !process.isAlive());
    assertThat(process.exitValue()).as(err()).isEqualTo(status);
    assertThat(err()).doesNotContain("\tat ");
    return new Finished(out(), err());
  }

  /** Sends SIGKILL. */
  public void kill() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }

  @Override
  public void close() throws IOException {
    kill();
    Files.deleteIfExists(out);
    Files.deleteIfExists(err);
  }

  private Stream<String> wholeLines() {
    String text = out();
    return text.substring(0, text.lastIndexOf('\n') + 1).lines();
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
