package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.daemon.CaptureService;
import io.spotwatch.base.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "capture",
    header = "Publishes this host's channels to the PCM topic.",
    description =
        "For a small host beside the receivers. It does no matching. While the broker is away, audio waits on disk, up to capture.maxSize.")
final class CaptureCommand implements Callable<Integer> {
  @Mixin private ConfigOption configOption;

  @Override
  public Integer call() throws Exception {
    return RunCommand.serve(configOption, config -> CaptureService.start(config, Clock.SYSTEM));
  }
}
