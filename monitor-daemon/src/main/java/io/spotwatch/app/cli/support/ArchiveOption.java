package io.spotwatch.app.cli.support;

import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.archive.Archive;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name an archive to search. */
public final class ArchiveOption {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Searches the archive of this data folder instead.")
  private @Nullable Path dataDir;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "Searches the archive of this configuration instead, which may be in a bucket.")
  private @Nullable Path configFile;

  public boolean isGiven() {
    return dataDir != null || configFile != null;
  }

  /** It stays open for as long as the command runs. */
  public Archive open(Ffmpeg ffmpeg) {
    StoreSettings store =
        dataDir != null
            ? StoreSettings.in(dataDir)
            : ConfigLoader.load(Objects.requireNonNull(configFile)).store();
    if (dataDir != null && StoreReader.hasRemoteStore(dataDir)) {
      throw new InputException(
          dataDir
              + ": this daemon's store is on other servers; name its configuration with --config");
    }
    return new Archive(
        store.dataDir(),
        store.bucket() == null ? null : new StoreReader(store).segments().orElseThrow(),
        ffmpeg);
  }

  @Override
  public String toString() {
    return String.valueOf(dataDir == null ? configFile : dataDir);
  }
}
