package io.spotwatch.audit.table;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What a column, or a value that stands outside a table, can mean. */
public enum Field {
  LINE,
  CHANNEL,
  BAND,
  CREATIVE,
  CART,
  ADVERTISER,
  DATE,
  YEAR,
  MONTH,
  DAY_OF_MONTH,
  START_DATE,
  END_DATE,
  DATES,
  WEEK_OF,
  WEEK_ENDING,
  WEEKS,
  WEEK_START,
  SKIP,
  SKIP_WEEKS,
  DAYS,
  FROM,
  TO,
  TIME,
  HOUR,
  MINUTE,
  SECOND,
  HALF_DAY,
  DAYPART,
  COUNT,
  DAILY_COUNT,
  WEEKLY_COUNT,
  FLIGHT_COUNT,
  PER,
  SEPARATION,
  LENGTH,
  RATE,
  COST,
  CREDIT,
  TIME_ZONE,
  STATUS,
  CANCELLED,
  AIRED,
  ROTATION,

  // Where the table is. These are never columns.
  TAB,
  HEADER_ROW,
  ROW,

  IGNORE;

  public static final Set<Field> COUNTING =
      EnumSet.of(COUNT, DAILY_COUNT, WEEKLY_COUNT, FLIGHT_COUNT);
  public static final Set<Field> DATING =
      EnumSet.of(DATE, START_DATE, END_DATE, DATES, WEEK_OF, WEEK_ENDING);
  public static final Set<Field> TIMING = EnumSet.of(FROM, TO, TIME, DAYPART);

  private final String camelCase =
      Pattern.compile("_(.)")
          .matcher(name().toLowerCase(Locale.ROOT))
          .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));

  @Override
  public String toString() {
    return camelCase;
  }
}
