package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.Signals;
import io.spotwatch.base.io.InputException;
import io.spotwatch.kafka.client.EmbeddedBroker;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "broker",
    header = "Runs a single-node Kafka, for trials and tests.",
    description =
        "Listens on 127.0.0.1 only, keeps its data between runs, and creates topics on first use.",
    sortOptions = false)
final class BrokerCommand implements Callable<Integer> {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      required = true,
      description = "Where it keeps its topics.")
  private Path dataDir;

  @Option(names = "--port", paramLabel = "PORT", description = "Default: 9092.")
  private int port = 9092;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Of each topic created on first use. Default: 1.")
  private int partitions = 1;

  @Override
  public Integer call() throws Exception {
    if (port < 0 || port > 65_535 || partitions < 1) {
      throw new InputException("--port must be from 0 to 65535, and --partitions at least 1");
    }
    Signals signals = Signals.trap();
    try (EmbeddedBroker broker = EmbeddedBroker.start(dataDir, port, partitions, Map.of())) {
      System.out.println("Kafka is ready at " + broker.bootstrapServers());
      signals.awaitStop(() -> {});
    }
    return ExitStatus.DONE;
  }
}
