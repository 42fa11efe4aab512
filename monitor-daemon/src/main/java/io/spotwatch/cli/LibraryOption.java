package io.spotwatch.cli;

import io.spotwatch.config.Config;
import io.spotwatch.config.ConfigLoader;
import io.spotwatch.input.Conventions;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.library.Fingerprinter;
import io.spotwatch.input.InputException;
import io.spotwatch.match.MatcherSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import java.nio.file.Path;
import io.spotwatch.library.TemplateFolder;
import io.spotwatch.input.UserCache;
import java.time.ZoneId;
/** The options that name a templates folder, directly or through a configuration. */
final class LibraryOption {
  @Option(names = {"-c", "--config"}, paramLabel = "FILE", description = "The configuration that names the folder.")
  private @Nullable Path configFile;

  @Option(names = "--templates", paramLabel = "DIR", description = "The folder of ads.")
  private @Nullable Path templates;

  /** A folder named on the command line, with the user's cache of fingerprints. */
  static TemplateFolder folder(Path path, MatcherSettings matcher, Conventions conventions) {
    return new TemplateFolder(path, matcher, conventions, new Fingerprinter(new Ffmpeg(null), UserCache.folder().resolve("fingerprints")));
  }

  Config config() {
    if (configFile == null) {
      throw new InputException("name the folder of ads with --templates DIR, or a configuration with --config FILE");
    }
    return ConfigLoader.load(configFile);
  }

  TemplateFolder folder() {
    if (templates == null) {
      return config().templateFolder();
    }
    return folder(templates, MatcherSettings.DEFAULT, configFile == null ? Conventions.in(ZoneId.of("UTC")) : config().conventions());
  }
}
