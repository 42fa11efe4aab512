package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.Signals;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.airings.AiringsReader;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.PropertyCheck;
import io.spotwatch.ledger.AiringsTopic;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "consume",
    header = "Prints the airings on Kafka, and each change to them.",
    description =
        "One JSON object a line, until it is stopped. Keep the last line of each id; a withdrawal means that it does not count. It goes on where its group stopped.",
    sortOptions = false)
final class ConsumeCommand implements Callable<Integer> {
  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      required = true,
      description = "The brokers.")
  private String bootstrapServers;

  @Option(
      names = "--from-beginning",
      description = "Starts with the oldest airing, wherever the group stopped.")
  private boolean fromBeginning;

  @Option(
      names = "--evidence-dir",
      paramLabel = "DIR",
      description = "Saves each clip here, named by its detection's id.")
  private @Nullable Path evidenceDir;

  @Option(names = "--topic", paramLabel = "NAME", description = "Default: spotwatch.airings.")
  private String topic = KafkaSettings.Topics.DEFAULT.airings();

  @Option(
      names = "--detections-topic",
      paramLabel = "NAME",
      description = "Where --evidence-dir finds the clips. Default: spotwatch.detections.")
  private String detectionsTopic = KafkaSettings.Topics.DEFAULT.detections();

  @Option(
      names = "--group",
      paramLabel = "NAME",
      description = "Under which the broker keeps its place. Default: spotwatch-consume.")
  private String group = "spotwatch-consume";

  @Option(
      names = "--properties",
      paramLabel = "FILE",
      description = "Kafka client properties, for TLS and SASL.")
  private @Nullable Path propertiesFile;

  @Option(names = "--count", paramLabel = "N", description = "Ends after this many lines.")
  private long count = Long.MAX_VALUE;

  @Override
  public Integer call() throws Exception {
    KafkaSettings.Topics usual = KafkaSettings.Topics.DEFAULT;
    KafkaSettings settings =
        new KafkaSettings(
            bootstrapServers,
            group,
            properties(),
            new KafkaSettings.Topics(
                usual.pcm(),
                detectionsTopic,
                usual.evidence(),
                usual.signals(),
                usual.templates(),
                usual.coverage(),
                usual.candidates(),
                usual.corrections(),
                topic,
                false,
                1),
            false);
    try {
      PropertyCheck.validate(settings);
    } catch (IllegalArgumentException invalid) {
      throw new InputException(propertiesFile + ": " + invalid.getMessage(), invalid);
    }
    PropertyCheck.warnings(settings)
        .forEach(warning -> Terminal.complain(propertiesFile + ": " + warning));
    Signals signals = Signals.trap();
    try (AiringsReader reader =
        signals.unlessStopped(
            () -> new AiringsReader(settings, fromBeginning, evidenceDir, Clock.SYSTEM))) {
      while (count > 0 && !signals.isStopping() && !System.out.checkError()) {
        reader.poll(this::print);
      }
      return ExitStatus.DONE;
    } catch (KafkaException failure) {
      throw new IOException(
          settings
              + " cannot be read ("
              + Clients.explain(failure, settings)
              + "); check the address and that the broker is running",
          failure);
    }
  }

  /** Throwing keeps the group's place before a line that nobody got. */
  private boolean print(AiringsTopic.Message change, String json) throws IOException {
    System.out.println(json);
    if (System.out.checkError()) {
      throw new IOException("standard output is closed");
    }
    return --count > 0;
  }

  private Map<String, String> properties() throws IOException {
    Properties properties = new Properties();
    if (propertiesFile != null) {
      properties.load(
          new StringReader(
              TextFile.decode(
                  TextFile.readBytes(propertiesFile, 1 << 20), null, Terminal::complain)));
    }
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(name -> name, properties::getProperty));
  }
}
