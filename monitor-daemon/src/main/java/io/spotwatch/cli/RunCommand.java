package io.spotwatch.cli;

import io.spotwatch.config.Config;
import io.spotwatch.daemon.Daemon;
import java.io.PrintStream;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "run",
    header = "Runs the daemon.",
    description = {
      "Monitors the configured channels until it is stopped. Events go to Kafka, or without it, to standard output as JSON Lines.",
      "SIGTERM stops it cleanly. SIGHUP applies changes to the list of channels."
    })
final class RunCommand implements Callable<Integer> {
  @Mixin private ConfigOption configOption;

  @Override
  public Integer call() throws Exception {
    Signals signals = Signals.trap();
    Config config = configOption.load();
    if (config.jsonLogs()) {
      Logging.useJson();
    }
    PrintStream events = System.out;
    try (Daemon daemon = signals.unlessStopped(() -> Daemon.start(config, events))) {
      signals.awaitStop(daemon::reload);
    }
    LoggerFactory.getLogger(RunCommand.class).info("Stopped");
    return Main.DONE;
  }
}
