package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.Signals;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.PropertyCheck;
import io.spotwatch.kafka.publish.DetectionReader;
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
    header = "Prints the detections that arrive on Kafka.",
    description =
        "One JSON object a line, each airing once, until it is stopped. A fuller detection of an airing follows as one that supersedes it.",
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
      description = "Starts with the oldest detection on the topic.")
  private boolean fromBeginning;

  @Option(
      names = "--evidence-dir",
      paramLabel = "DIR",
      description = "Saves each clip here, named by its detection's id.")
  private @Nullable Path evidenceDir;

  @Option(names = "--topic", paramLabel = "NAME", description = "Default: spotwatch.detections.")
  private String topic = KafkaSettings.Topics.DEFAULT.detections();

  @Option(
      names = "--properties",
      paramLabel = "FILE",
      description = "Kafka client properties, for TLS and SASL.")
  private @Nullable Path propertiesFile;

  @Option(names = "--count", paramLabel = "N", description = "Ends after this many detections.")
  private long count = Long.MAX_VALUE;

  @Override
  public Integer call() throws Exception {
    KafkaSettings.Topics usual = KafkaSettings.Topics.DEFAULT;
    KafkaSettings settings =
        new KafkaSettings(
            bootstrapServers,
            "spotwatch",
            properties(),
            new KafkaSettings.Topics(
                usual.pcm(),
                topic,
                usual.evidence(),
                usual.signals(),
                usual.templates(),
                usual.coverage(),
                usual.candidates(),
                usual.corrections(),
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
    try (DetectionReader reader =
        signals.unlessStopped(
            () -> new DetectionReader(settings, fromBeginning, evidenceDir, Clock.SYSTEM))) {
      long left = count;
      while (left > 0 && !signals.isStopping() && !System.out.checkError()) {
        for (DetectionReader.Received received : reader.poll()) {
          if (left-- > 0) {
            System.out.println(received.json());
          }
        }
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
