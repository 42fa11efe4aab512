package io.spotwatch.cli.support;

import io.spotwatch.config.ConfigLoader;
import io.spotwatch.config.Values;
import io.spotwatch.io.Folders;
import io.spotwatch.io.InputException;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.report.format.Document;
import io.spotwatch.sheet.Conventions;
import io.spotwatch.store.StoreReader;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that `report` and `reconcile` share. */
public final class ReportOptions {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The data folder. It may be in use by a daemon.")
  private @Nullable Path dataDir;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "Takes the data folder and the defaults of these options from a configuration.")
  private @Nullable Path configFile;

  @Option(
      names = "--format",
      paramLabel = "table|csv|json|xlsx|html",
      description = "Default: by the extension of --output, or else table.")
  private Document.@Nullable Format format;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private @Nullable Path output;

  @Option(
      names = "--day-start",
      paramLabel = "TIME",
      description = "When the broadcast day begins, like 06:00. Default: midnight.")
  private @Nullable String dayStart;

  @Mixin private SheetOptions sheetOptions;

  /** Writes a document. */
  @FunctionalInterface
  public interface Content {
    void write(OutputStream out, Document.Format format) throws IOException;
  }

  public StoreReader openStore() {
    if (dataDir == null && configFile == null) {
      throw new InputException(
          "name the data folder with --data DIR, or a configuration with --config FILE");
    }
    return new StoreReader(
        dataDir != null
            ? dataDir
            : ConfigLoader.load(Objects.requireNonNull(configFile)).dataDir());
  }

  public Conventions conventions() {
    return configFile == null
        ? sheetOptions.conventions()
        : sheetOptions.over(ConfigLoader.load(configFile).conventions());
  }

  /** The settings, with those given as null taken from the configuration or the defaults. */
  public ReportSettings settings(
      @Nullable List<ReportSettings.Daypart> dayparts,
      @Nullable Duration breakGap,
      @Nullable Duration shortTolerance,
      @Nullable Duration lateTolerance) {
    ReportSettings usual =
        configFile == null ? ReportSettings.DEFAULT : ConfigLoader.load(configFile).report();
    try {
      return new ReportSettings(
          conventions().zone(),
          dayStart == null ? usual.dayStart() : Values.timeOfDay(dayStart),
          Objects.requireNonNullElse(dayparts, usual.dayparts()),
          Objects.requireNonNullElse(breakGap, usual.breakGap()),
          Objects.requireNonNullElse(shortTolerance, usual.shortTolerance()),
          Objects.requireNonNullElse(lateTolerance, usual.lateTolerance()));
    } catch (IllegalArgumentException wrong) {
      throw new InputException("--day-start must be " + wrong.getMessage(), wrong);
    }
  }

  public void write(Content content) throws IOException {
    Document.Format chosen =
        format != null
            ? format
            : Stream.of(Document.Format.values())
                .filter(
                    known -> output != null && known.extension.equals(Folders.extension(output)))
                .findFirst()
                .orElse(Document.Format.TABLE);
    if (output != null) {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(output))) {
        content.write(out, chosen);
      }
    } else if (chosen == Document.Format.XLSX && isTerminal()) {
      throw new InputException("a workbook cannot be shown on a terminal; add --output FILE.xlsx");
    } else {
      content.write(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), chosen);
    }
  }

  // The launcher picks the console provider that has no console when the output is piped.
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    return System.console() != null;
  }
}
