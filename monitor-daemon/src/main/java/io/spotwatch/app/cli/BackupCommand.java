package io.spotwatch.app.cli;

import io.spotwatch.app.backup.Backup;
import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.config.Config;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "backup",
    header = "Writes all of a site to one file, while its daemons run.",
    description =
        "It holds the database, the clips, the library and the archive, with their checksums. It does not hold the configuration.",
    sortOptions = false)
final class BackupCommand implements Callable<Integer> {
  @Mixin private ConfigOption configOption;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "BACKUP",
      required = true,
      description =
          "The tar file to write. An earlier backup there is replaced once this one is whole.")
  private Path output;

  @Override
  public Integer call() throws IOException {
    Config config = configOption.load();
    if (Files.exists(output) && !Backup.isOne(output)) {
      throw new InputException(
          output + " is there already, and is not a backup; name another file");
    } else if (!Files.isWritable(output.toAbsolutePath().resolveSibling(""))) {
      throw new InputException(
          output + ": its folder is not there, or cannot be written; name another");
    }
    Backup.Outcome outcome = Backup.write(config, output, Clock.SYSTEM.now());
    System.out.printf(
        Locale.ROOT,
        "%s: %s, %,.1f MB%n",
        output,
        Messages.count(outcome.files(), "file"),
        outcome.bytes() / 1e6);
    Messages.abridged(
            outcome.missing().stream()
                .map(file -> file + " is missing from the store, and so from the backup")
                .toList())
        .forEach(Terminal::complain);
    return ExitStatus.DONE;
  }
}
