package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.audit.report.format.TextTable;
import io.spotwatch.ingest.live.SoundCardSource;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "devices",
    header = "Lists the sound cards that can record.",
    description =
        "Give a name, or a part of it that no other has, as a channel's soundCard.device.")
final class DevicesCommand implements Callable<Integer> {
  @Override
  public Integer call() throws IOException {
    List<SoundCardSource.Device> devices = SoundCardSource.devices();
    if (devices.isEmpty()) {
      System.err.println(
          "No capture devices found. Check that the card is plugged in and that this user is in the audio group.");
      return ExitStatus.DONE;
    }
    try (Table table =
        new TextTable(Terminal.results(), List.of("DEVICE", "DESCRIPTION", "INPUTS"))) {
      for (SoundCardSource.Device device : devices) {
        table.row(
            List.of(
                device.name(), device.description(), device.inputs() > 0 ? device.inputs() : ""));
      }
    }
    return ExitStatus.DONE;
  }
}
