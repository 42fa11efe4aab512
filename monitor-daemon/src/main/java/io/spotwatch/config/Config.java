package io.spotwatch.config;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.input.Conventions;
import io.spotwatch.input.InputException;
import io.spotwatch.kafka.KafkaSettings;
import io.spotwatch.library.Fingerprinter;
import io.spotwatch.library.TemplateFolder;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.monitor.EvidenceSettings;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.store.DataFolder;
import io.spotwatch.store.Retention;
import io.spotwatch.web.HttpSettings;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a configuration file says, checked, with its defaults filled in.
 *
 * @param templates null where no folder is needed: for capture, or when following the topic
 * @param kafka null to send events to the store and standard output only
 */
public record Config(
    Path file,
    Path dataDir,
    @Nullable Path templates,
    @Nullable Path ffmpeg,
    Conventions conventions,
    HttpSettings http,
    @Nullable KafkaSettings kafka,
    MatcherSettings matcher,
    MonitorSettings monitor,
    EvidenceSettings evidence,
    Retention retention,
    boolean jsonLogs,
    List<ChannelConfig> channels) {

  /** The same settings with other channels, which is all that a reload may change. */
  public Config withChannels(List<ChannelConfig> others) {
    return new Config(
        file,
        dataDir,
        templates,
        ffmpeg,
        conventions,
        http,
        kafka,
        matcher,
        monitor,
        evidence,
        retention,
        jsonLogs,
        others);
  }

  /** A reader of the configured templates, with the data folder's fingerprint cache. */
  public TemplateFolder templateFolder() {
    if (templates == null) {
      throw new InputException(file + ": templates is missing; name the folder that holds the ads");
    }
    return new TemplateFolder(
        templates,
        matcher,
        conventions,
        new Fingerprinter(new Ffmpeg(ffmpeg), DataFolder.cacheIn(dataDir)));
  }
}
