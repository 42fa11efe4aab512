package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to read a table, beside the table.
 *
 * @param today dates with no year are put nearest to it, unless the sheet has a year elsewhere
 * @param isFirstEdition for an order that was kept when a bare count was for a day, any status
 *     counted as bought, a date's time was dropped, and dots meant day first
 */
public record ReadingContext(
    Vocabulary vocabulary,
    Conventions conventions,
    ReportSettings settings,
    KnownNames names,
    Answers answers,
    LocalDate today,
    OptionNames options,
    boolean isFirstEdition) {
  /** How this user states things, for messages. */
  public record OptionNames(String zone, String dateOrder, String column, String value) {
    public static final OptionNames COMMAND_LINE =
        new OptionNames("--zone", "--date-order", "--column", "--set");
    public static final OptionNames API =
        new OptionNames("the field \"zone\"", "dateOrder", "the column mapping", "the value");
  }

  public ReadingContext with(Answers others) {
    return new ReadingContext(
        vocabulary, conventions, settings, names, others, today, options, isFirstEdition);
  }

  public boolean fits(Field field, String cell) {
    return vocabulary.shape(field).fits(cell, this);
  }

  public boolean fitsMost(Field field, Column column) {
    return vocabulary.shape(field).fitsMost(column.cells(), this);
  }

  /** Like: --column "Air Time=time". */
  public String howToMap(String header, Object meaning) {
    return options.column + " " + Messages.quote(header + "=" + meaning);
  }

  /** Like: --set "channel=NAME". */
  public String howToState(Object field, String value) {
    return options.value + " " + Messages.quote(field + "=" + value);
  }

  /**
   * A reader for all the dates of a file. With no {@code order} of day and month, they settle it.
   */
  public FlightDates dates(List<String> cells, Dates.@Nullable Order order) {
    return FlightDates.among(
        cells,
        order,
        isFirstEdition ? null : conventions.dateOrder(),
        options.dateOrder,
        settings.dayStart(),
        isFirstEdition);
  }

  /** For a row that names no zone. */
  public ZoneId zoneOf(String channel) {
    return Optional.ofNullable(settings.channelZones().get(channel))
        .or(() -> Optional.ofNullable(conventions.zone()))
        .orElseThrow(
            () ->
                new SheetFault(
                    "no time zone is stated for the times on "
                        + Messages.quote(channel)
                        + "; give one in "
                        + options.zone
                        + ", in a timeZone column, or as timeZone in the configuration"));
  }
}
