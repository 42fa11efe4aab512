package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.Creatives;
import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.Timing;
import io.spotwatch.audit.cell.Weekdays;
import io.spotwatch.audit.cell.Zones;
import io.spotwatch.base.time.Dates;
import java.util.List;

/** What a cell looks like, judged without its header. */
public enum Shape {
  TEXT,
  COUNT,
  MARK,
  MONEY,
  SHARE,
  LENGTH,
  PER,
  BAND,
  ZONE,
  DAYS,
  TIME,
  MOMENTS,
  WINDOW,
  DATE,
  DATE_RANGE,
  DATES,
  CHANNEL,
  AD;

  private static final int SAMPLED_CELLS = 40;

  /** Whether at least half of the filled cells have this shape. An empty column has none. */
  public boolean fitsMost(List<String> cells, ReadingContext context) {
    List<String> sample =
        cells.stream().filter(cell -> !Amounts.isBlank(cell)).limit(SAMPLED_CELLS).toList();
    return !sample.isEmpty()
        && 2 * sample.stream().filter(cell -> fits(cell, context)).count() >= sample.size();
  }

  public boolean fits(String cell, ReadingContext context) {
    if (cell.isEmpty() || cell.length() > Cell.MAX_LENGTH) {
      return false;
    }
    try {
      return switch (this) {
        case TEXT -> true;
        case COUNT -> Amounts.count(cell) >= 0;
        case MARK -> Amounts.mark(cell).isPresent();
        case MONEY -> Amounts.money(cell).signum() >= 0;
        case SHARE -> !Amounts.shares(cell).isEmpty();
        case LENGTH -> !Amounts.length(cell).isZero();
        case PER -> Amounts.per(cell).isPresent();
        case BAND -> cell.matches("(?i)[AF]M?|TV?|DT");
        case ZONE -> Zones.find(cell).isPresent();
        case DAYS -> cell.length() > 1 && !Weekdays.parse(cell).isEmpty();
        case TIME -> cell.matches("(?i).*[:a-z].*|\\d{4}") && !Dates.timeOfDay(cell).isNegative();
        case MOMENTS ->
            TIME.fits(cell.split("[,;] ", 2)[0], context)
                || (cell.contains(":") && DATE.fits(cell, context));
        case WINDOW ->
            (cell.matches(".*[:\\p{L}].*") || cell.matches("\\d{4} ?- ?\\d{4}"))
                && !Timing.parse(cell, context.settings()).windows().isEmpty();
        case DATE -> FlightDates.spansIn(cell).size() == 1;
        case DATE_RANGE ->
            FlightDates.spansIn(cell).stream().anyMatch(span -> !span.last().equals(span.first()));
        case DATES -> !FlightDates.spansIn(cell).isEmpty();
        case CHANNEL -> context.names().channelIn(cell).isPresent();
        case AD ->
            Creatives.isCode(cell.split("\\s", 2)[0])
                || Creatives.parse(cell, context.names()).stream()
                    .anyMatch(ad -> context.names().isAd(ad.id()));
      };
    } catch (IllegalArgumentException another) {
      return false;
    }
  }
}
