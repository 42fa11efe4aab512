package io.spotwatch.app.config;

import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.archive.discovery.DiscoverySettings;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.ledger.EvidenceRetention;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.web.HttpSettings;
import io.spotwatch.web.alert.AlertRule;
import java.io.IOException;
import java.nio.file.Files;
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
    StoreSettings store,
    @Nullable Path templates,
    @Nullable Path ffmpeg,
    Conventions conventions,
    HttpSettings http,
    @Nullable KafkaSettings kafka,
    Fleet fleet,
    long captureMaxBytes,
    AudioCodec captureCodec,
    MatcherSettings matcher,
    MonitorSettings monitor,
    EvidenceSettings evidence,
    EvidenceRetention retention,
    @Nullable ArchiveSettings archive,
    @Nullable DiscoverySettings discovery,
    ReportSettings report,
    List<AlertRule> alerts,
    boolean jsonLogs,
    List<ChannelConfig> channels) {

  /**
   * This daemon's part among others.
   *
   * @param followTemplates whether its library is the templates topic's
   * @param collect whether it stores every host's events
   */
  public record Fleet(boolean followTemplates, boolean collect) {}

  public Path dataDir() {
    return store.dataDir();
  }

  /** The same settings with other channels, which is all that a reload may change. */
  public Config withChannels(List<ChannelConfig> others) {
    return new Config(
        file,
        store,
        templates,
        ffmpeg,
        conventions,
        http,
        kafka,
        fleet,
        captureMaxBytes,
        captureCodec,
        matcher,
        monitor,
        evidence,
        retention,
        archive,
        discovery,
        report,
        alerts,
        jsonLogs,
        others);
  }

  /** A reader of the configured templates, with the data folder's fingerprint cache. */
  public TemplateFolder templateFolder() {
    if (templates == null) {
      throw new InputException(file + ": templates is missing; name the folder that holds the ads");
    }
    return reader(templates);
  }

  /** What the daemon matches against: the configured templates, or its copy of the topic's. */
  public TemplateFolder libraryInUse() {
    if (!fleet.followTemplates) {
      return templateFolder();
    }
    Path copy = dataDir().resolve("library");
    try {
      return reader(Files.createDirectories(copy));
    } catch (IOException failure) {
      throw InputException.unreadable(copy, failure);
    }
  }

  public KafkaSettings requireKafka() {
    if (kafka == null) {
      throw new InputException(
          file
              + ": kafka is missing; name the broker, like \"kafka: {bootstrapServers: 127.0.0.1:9092}\"");
    }
    return kafka;
  }

  private TemplateFolder reader(Path folder) {
    return new TemplateFolder(
        folder,
        matcher,
        conventions,
        new Fingerprinter(new Ffmpeg(ffmpeg), DataFolder.cacheIn(dataDir())));
  }
}
