package io.spotwatch.app.cli.support;

import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The option that names the configuration file. */
public final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      required = true,
      description = "The configuration file; see config/spotwatch.yaml for an example.")
  private Path file;

  public Config load() {
    return ConfigLoader.load(file);
  }
}
