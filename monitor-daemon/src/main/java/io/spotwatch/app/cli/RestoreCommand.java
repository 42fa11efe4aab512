package io.spotwatch.app.cli;

import io.spotwatch.app.backup.Restore;
import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.config.Config;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    header = "Puts a backup into an empty store.",
    description =
        "The configuration says where: SQLite or PostgreSQL, folders or a bucket, whatever the backup came from. The checksums are checked first.",
    sortOptions = false)
final class RestoreCommand implements Callable<Integer> {
  @Mixin private ConfigOption configOption;

  @Parameters(paramLabel = "BACKUP", description = "A file that `backup` wrote.")
  private Path file;

  @Option(names = "--check", description = "Only checks the backup against its checksums.")
  private boolean onlyChecks;

  @Override
  public Integer call() throws IOException {
    Config config = configOption.load();
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new InputException(
          file + ": there is no such file, or it cannot be read; name a backup");
    }
    if (onlyChecks) {
      Path scratch = Files.createTempDirectory("spotwatch");
      try {
        System.out.println(
            "The backup of " + Json.time(Restore.verify(file, scratch)) + " is whole.");
      } finally {
        Folders.deleteTree(scratch);
      }
    } else {
      System.out.println("Restored the backup of " + Json.time(Restore.run(config, file)) + ".");
    }
    return ExitStatus.DONE;
  }
}
