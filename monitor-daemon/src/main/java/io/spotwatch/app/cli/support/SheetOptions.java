package io.spotwatch.app.cli.support;

import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import java.nio.charset.Charset;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that settle what a spreadsheet leaves open. */
public final class SheetOptions {
  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The time zone of times that name none, like Europe/Berlin.")
  private @Nullable ZoneId zone;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy",
      description = "How to read a date like 01/02/2026.")
  private Dates.@Nullable Order dateOrder;

  @Option(
      names = "--code-page",
      paramLabel = "NAME",
      description = "The encoding of a sheet that is not Unicode, like windows-1250.")
  private @Nullable Charset codePage;

  /** The options given, and for the rest, {@code fallback}. */
  Conventions over(Conventions fallback) {
    return new Conventions(
        zone == null ? fallback.zone() : zone,
        dateOrder == null ? fallback.dateOrder() : dateOrder,
        codePage == null ? fallback.codePage() : codePage);
  }

  public Conventions conventions() {
    return over(Conventions.in(null));
  }
}
