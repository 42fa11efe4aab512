package io.spotwatch.audit.order;

import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Conventions;
import java.time.LocalDate;
import java.util.Map;
import java.util.Optional;

/**
 * All that is needed to read a sheet, beside the sheet.
 *
 * @param columns what a person has said that headers mean
 * @param today dates with no year are put nearest to it, unless the sheet has a year elsewhere
 * @param isFirstEdition for a sheet that was kept when a bare count was for a day, any status
 *     counted as bought, a date's time was dropped, and dots meant day first
 */
public record ReadingContext(
    Conventions conventions,
    ReportSettings settings,
    KnownNames names,
    Map<String, Field> columns,
    LocalDate today,
    OptionNames options,
    boolean isFirstEdition) {

  /** How this user states things, for messages. */
  public record OptionNames(String zone, String dateOrder, String column) {
    public static final OptionNames COMMAND_LINE =
        new OptionNames("--zone", "--date-order", "--column");
    public static final OptionNames API =
        new OptionNames("the field \"zone\"", "dateOrder", "the column mapping");
  }

  ReadingContext withColumns(Map<String, Field> others) {
    return new ReadingContext(conventions, settings, names, others, today, options, isFirstEdition);
  }

  Optional<Field> mapped(String header) {
    return columns.entrySet().stream()
        .filter(entry -> sameHeader(entry.getKey(), header))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** Like: --column "Air Time=time". */
  String howToMap(String header, Field field) {
    return options.column + " " + Messages.quote(header + "=" + field);
  }

  static boolean sameHeader(String one, String other) {
    return one.equals(other)
        || (!Field.key(one).isEmpty() && Field.key(one).equals(Field.key(other)));
  }
}
