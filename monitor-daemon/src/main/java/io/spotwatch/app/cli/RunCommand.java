package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.app.cli.support.Signals;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.daemon.Daemon;
import io.spotwatch.app.daemon.Service;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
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

  /** Starts a service from its configuration. */
  @FunctionalInterface
  interface Starter {
    Service start(Config config) throws IOException, InterruptedException;
  }

  @Override
  public Integer call() throws Exception {
    return serve(configOption, config -> Daemon.start(config, System.out, Clock.SYSTEM));
  }

  static int serve(ConfigOption option, Starter starter) throws Exception {
    Signals signals = Signals.trap();
    Config config = option.load();
    if (config.jsonLogs()) {
      Logging.useJson();
    }
    Service service = signals.unlessStopped(() -> starter.start(config));
    try (service) {
      Future<?> unused = service.fatalFailure().thenRun(signals::requestStop);
      signals.awaitStop(service::reload);
    }
    if (service.fatalFailure().isDone()) {
      LoggerFactory.getLogger(RunCommand.class)
          .error("Stopped with a failure: {}", service.fatalFailure().join());
      return ExitStatus.FAILED;
    }
    LoggerFactory.getLogger(RunCommand.class).info("Stopped");
    return ExitStatus.DONE;
  }
}
