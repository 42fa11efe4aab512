package io.spotwatch.app.cli.support;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.app.config.Values;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Letterhead;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.TimeZones;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that `report`, `reconcile` and `audit` share. */
public final class ReportOptions {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The data folder. It may be in use by a daemon.")
  private @Nullable Path dataDir;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "Takes the store and the defaults of these options from a configuration.")
  private @Nullable Path configFile;

  @Mixin private OutputOptions output;

  @Option(
      names = "--day-start",
      paramLabel = "TIME",
      description = "When the broadcast day begins, like 06:00. Default: midnight.")
  private @Nullable String dayStart;

  @Option(
      names = "--daypart",
      paramLabel = "NAME=FROM-TO",
      description = "Like Drive=06:00-10:00. Repeat it to replace the usual five.")
  private @Nullable Map<String, String> dayparts;

  @Option(
      names = "--firm",
      paramLabel = "NAME",
      description = "Your firm's name, for the head of html, pdf and zip.")
  private @Nullable String firm;

  @Option(names = "--logo", paramLabel = "FILE", description = "Its logo, as PNG or JPEG.")
  private @Nullable Path logo;

  @Mixin private SheetOptions sheetOptions;

  private @Nullable Config config;
  private @Nullable ZoneId daemonsZone;

  public Path dataDir() {
    return store().dataDir();
  }

  public StoreSettings store() {
    if (dataDir != null) {
      return StoreSettings.in(dataDir);
    }
    return config()
        .map(Config::store)
        .orElseThrow(
            () ->
                new InputException(
                    "name the data folder with --data DIR, or a configuration with --config FILE"));
  }

  public boolean hasData() {
    return dataDir != null || configFile != null;
  }

  /** The output, once it is known to destroy neither {@code inputs} nor the data. */
  public OutputOptions output(Path... inputs) throws IOException {
    List<Path> kept = new ArrayList<>(List.of(inputs));
    Optional.ofNullable(configFile).ifPresent(kept::add);
    config().map(Config::templates).ifPresent(folder -> kept.add(folder.resolve("templates.csv")));
    if (hasData()) {
      Stream.of("spotwatch.db", "spotwatch.db-wal", "spotwatch.db-shm")
          .map(dataDir()::resolve)
          .forEach(kept::add);
    }
    output.check(kept);
    return output;
  }

  public Conventions conventions() {
    return sheetOptions.over(config().map(Config::conventions).orElse(Conventions.in(daemonsZone)));
  }

  /** The settings, with those given as null taken from the configuration or the defaults. */
  public ReportSettings settings(
      @Nullable Duration breakGap,
      @Nullable Duration shortTolerance,
      @Nullable Duration lateTolerance) {
    ReportSettings usual = config().map(Config::report).orElse(ReportSettings.DEFAULT);
    try {
      return new ReportSettings(
          conventions().displayZone(),
          dayStart == null ? usual.dayStart() : Values.timeOfDay(dayStart),
          dayparts == null ? usual.dayparts() : dayparts(dayparts),
          Objects.requireNonNullElse(breakGap, usual.breakGap()),
          Objects.requireNonNullElse(shortTolerance, usual.shortTolerance()),
          Objects.requireNonNullElse(lateTolerance, usual.lateTolerance()),
          Map.of(),
          new Letterhead(
              firm == null ? usual.letterhead().firm() : firm,
              logo == null ? usual.letterhead().logo() : Letterhead.readLogo(logo)));
    } catch (IllegalArgumentException wrong) {
      throw new InputException("--day-start must be " + wrong.getMessage(), wrong);
    }
  }

  /** Adds the channels' own zones, and the daemon's where no other is stated. */
  public ReportSettings withZones(ReportSettings settings, TimeZones stored) {
    daemonsZone = stored.ofDaemon().orElse(null);
    return settings
        .inZone(conventions().displayZone())
        .withChannelZones(
            ChannelConfig.zones(
                config().map(Config::channels).orElse(List.of()), stored.ofChannels()));
  }

  private Optional<Config> config() {
    if (config == null && configFile != null) {
      config = ConfigLoader.load(configFile);
    }
    return Optional.ofNullable(config);
  }

  private static List<ReportSettings.Daypart> dayparts(Map<String, String> ranges) {
    try {
      return ranges.entrySet().stream()
          .map(part -> ReportSettings.Daypart.of(part.getKey(), part.getValue()))
          .toList();
    } catch (IllegalArgumentException wrong) {
      throw new InputException("--daypart needs a name and " + wrong.getMessage(), wrong);
    }
  }
}
