package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.app.cli.support.Signals;
import io.spotwatch.app.demo.Demo;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    header = "Shows the whole system, with no set-up.",
    description =
        "Makes up a few ads, two radio stations and a TV station, starts a Kafka broker and the daemon, sends the radio through a topic,"
            + " and prints what a consumer of the detections receives. Ctrl-C ends it.")
final class DemoCommand implements Callable<Integer> {
  @Option(
      names = "--exit",
      description =
          "Plays faster than real time, checks the detections against what aired, and ends.")
  private boolean exit;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Logging.showOnly(Level.ERROR);
    Signals signals = Signals.trap();
    return new Demo(System.out, exit, signals::isStopping).run()
        ? ExitStatus.DONE
        : ExitStatus.FAILED;
  }
}
