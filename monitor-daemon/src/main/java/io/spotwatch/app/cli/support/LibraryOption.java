package io.spotwatch.app.cli.support;

import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.app.daemon.SiteChannels;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UserCache;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.TemplateFolder;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name a templates folder, directly or through a configuration. */
public final class LibraryOption {
  public static final Path CACHE = UserCache.folder().resolve("fingerprints");

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The configuration that names the folder.")
  private @Nullable Path configFile;

  @Option(names = "--templates", paramLabel = "DIR", description = "The folder of ads.")
  private @Nullable Path templates;

  /** A folder named on the command line, with the user's cache of fingerprints. */
  public static TemplateFolder folder(Path path, MatcherSettings matcher, Conventions conventions) {
    return new TemplateFolder(
        path, matcher, conventions, new Fingerprinter(new Ffmpeg(null), CACHE));
  }

  public Config config() {
    if (configFile == null) {
      throw new InputException(
          "name the folder of ads with --templates DIR, or a configuration with --config FILE");
    }
    return ConfigLoader.load(configFile);
  }

  public TemplateFolder folder() {
    if (templates == null) {
      Config config = config();
      return config.templateFolder().forChannels(SiteChannels.saved(config));
    }
    return folder(
        templates,
        MatcherSettings.DEFAULT,
        configFile == null ? Conventions.in(null) : config().conventions());
  }
}
