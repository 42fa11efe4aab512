package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.match.library.KnownChannels;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The channels that a library's flights are held to: the configuration's and the console's. */
public final class SiteChannels {
  private SiteChannels() {}

  /**
   * As a daemon would start with them. Staff who drop in ads may have no right to read the
   * console's.
   */
  public static KnownChannels saved(Config config) {
    if (config.store().server() != null) {
      return of(config, config.channels());
    }
    try (Shelves shelves = new Shelves(config.store())) {
      return saved(config, shelves);
    } catch (InputException unreadable) {
      KnownChannels configured = of(config, config.channels());
      return new KnownChannels(configured.ids(), configured.zones(), false);
    }
  }

  static KnownChannels saved(Config config, Shelves shelves) {
    return of(
        config, Stream.concat(ConsoleStations.saved(shelves), config.channels().stream()).toList());
  }

  static KnownChannels of(Config config, List<ChannelConfig> channels) {
    boolean isInFleet =
        config.store().server() != null
            || channels.stream().anyMatch(ChannelConfig::isMultiplex)
            || config.fleet().collect()
            || config.fleet().followTemplates()
            || channels.stream().anyMatch(ChannelConfig::isFromKafka);
    return new KnownChannels(
        channels.stream().map(ChannelConfig::id).collect(Collectors.toSet()),
        ChannelConfig.zones(channels, Map.of()),
        !isInFleet && !channels.isEmpty());
  }
}
