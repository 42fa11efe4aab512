package io.spotwatch.audit.cell;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Dates;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Counts, lengths, prices and shares, as orders write them. What cannot be read throws
 * IllegalArgumentException, with the cause and the remedy.
 */
public final class Amounts {
  private static final Pattern BLANK = Pattern.compile("(?i)|\\p{Pd}|\\.|n/a");
  private static final Pattern COUNT =
      Pattern.compile("(?i)x? ?(\\d{1,4}|\\d,\\d{3})([.,]0{1,2})?\\s*(x|×|spots?|units?)?");
  private static final Pattern RATE_OF_UNITS =
      Pattern.compile("(?i)(.*?[\\dxs×])\\s*(?:/|per |a |each |(?<= ))\\s*(\\p{L}+)\\.?");
  private static final Pattern SECONDS =
      Pattern.compile(
          "(?i):?(\\d{1,4}(?:[.,]\\d+)?)[ -]?(|s|secs?\\.?|sek\\.?|seconds?|\"|''|”|″|(m|mins?|minutes?))");
  private static final Pattern CLOCK =
      Pattern.compile("(\\d\\d?):([0-5]\\d)(?::([0-5]\\d)([:;]\\d\\d)?)?([.,]\\d+)?");
  private static final Pattern CURRENCY =
      Pattern.compile("(?i)(?:[A-Z]{1,2})?\\p{Sc}|\\b(?:usd|eur|gbp|aud|cad|nzd|chf|inr|rs\\.?)");
  private static final Pattern PRICE =
      Pattern.compile(
          "(\\d{1,12}|\\d{1,3}(?:([.,'])\\d{3})(?:\\2\\d{3}){0,3})(?:[.,](\\d{1,20}|-))?");
  private static final Pattern SEPARATION =
      Pattern.compile(
          "(?i)(\\d{1,4}(?:[.,]\\d{1,2})?)?\\s*(|m|mins?\\.?|minutes?|s|secs?|seconds?|h|hrs?|hours?)");
  private static final Pattern YES = Pattern.compile("(?i)[xy1✓✔☑☒●•*]|yes|true|ja");
  private static final Pattern NO = Pattern.compile("(?i)[n0☐]|no|false|nein");

  /** A count, with what it is for if the cell says so, as "3/day" does. */
  public record Quantity(int count, @Nullable Per per) {}

  private Amounts() {}

  /** Whether a cell is empty, or holds a dash or the like in place of a value. */
  public static boolean isBlank(String text) {
    return text.isEmpty()
        || (text.length() < 4
            && !Character.isDigit(text.charAt(0))
            && BLANK.matcher(text).matches());
  }

  public static int count(String text) {
    return quantity(text).count;
  }

  public static Quantity quantity(String text) {
    java.util.regex.Matcher rate = RATE_OF_UNITS.matcher(text);
    Optional<Per> per = rate.matches() ? per(rate.group(2)) : Optional.empty();
    java.util.regex.Matcher count = COUNT.matcher(per.isPresent() ? rate.group(1) : text);
    if (!count.matches()) {
      throw new IllegalArgumentException(
          Messages.quote(text)
              + " is not a count; "
              + (text.startsWith("=")
                  ? "open the workbook in a spreadsheet and save it, so that its formulas have results"
                  : "write a whole number from 0 to 9999"));
    }
    return new Quantity(Integer.parseInt(count.group(1).replace(",", "")), per.orElse(null));
  }

  public static Optional<Per> per(String text) {
    return Optional.ofNullable(
        switch (text.toLowerCase(Locale.ROOT).replaceFirst("^(spots ?)?(per\\s*|/)", "")) {
          case "d", "day", "daily", "tag" -> Per.DAY;
          case "w", "wk", "week", "weekly", "woche" -> Per.WEEK;
          case "flight", "total", "campaign", "order", "contract" -> Per.FLIGHT;
          default -> null;
        });
  }

  /** Whether a box is ticked; empty if the text is neither a yes nor a no. */
  public static Optional<Boolean> mark(String text) {
    if (YES.matcher(text).matches()) {
      return Optional.of(true);
    }
    return isBlank(text) || NO.matcher(text).matches() ? Optional.of(false) : Optional.empty();
  }

  public static Duration length(String text) {
    java.util.regex.Matcher seconds = SECONDS.matcher(text);
    if (seconds.matches()) {
      return Duration.ofMillis(
          Math.round(decimal(seconds.group(1)) * (seconds.group(3) == null ? 1000 : 60_000)));
    }
    java.util.regex.Matcher clock = CLOCK.matcher(text);
    if (!clock.matches()) {
      throw new IllegalArgumentException(
          Messages.quote(text) + " is not a length; write it like 30 or :30");
    }
    long first = Long.parseLong(clock.group(1));
    long second = Long.parseLong(clock.group(2));
    long third = clock.group(3) == null ? 0 : Long.parseLong(clock.group(3));
    // A spreadsheet turns a typed 0:30 into 00:30:00, and no spot lasts a quarter of an hour.
    boolean isMinutesFirst =
        clock.group(3) == null
            || (clock.group(4) == null && third == 0 && first * 60 + second >= 5);
    return Duration.ofSeconds(
            isMinutesFirst ? first * 60 + second : first * 3600 + second * 60 + third)
        .plusMillis(clock.group(5) == null ? 0 : Math.round(1000 * decimal(clock.group(5))));
  }

  /** Reads 1,234.50 and 1.234,50 alike. Three digits after a lone separator are thousands. */
  public static BigDecimal money(String text) {
    if (text.matches("(?i)bonus|n/?c|no charge|free|foc|added value|\\p{Sc} ?-")) {
      return BigDecimal.ZERO;
    }
    String number = CURRENCY.matcher(text).replaceAll("").replaceAll("[\\s\\p{Z}*†]", "");
    java.util.regex.Matcher price = PRICE.matcher(number);
    if (number.matches("[1-9]\\d{0,2}[.,']\\d{3}")) {
      return new BigDecimal(number.replaceAll("\\D", ""));
    }
    if (!price.matches()) {
      throw new IllegalArgumentException(
          Messages.quote(text) + " is not an amount; write it like 1234.50");
    }
    return new BigDecimal(
        price.group(1).replaceAll("\\D", "")
            + (price.group(3) == null || price.group(3).equals("-") ? "" : "." + price.group(3)));
  }

  public static boolean mayHaveThreeDecimals(String amount) {
    return amount.indexOf('.') > 0 && amount.matches("\\D*[1-9]\\d{0,2}\\.\\d{3}[^\\d.,]*");
  }

  /** The currency's sign or code; empty if the amount has none. */
  public static Optional<String> currency(String text) {
    return CURRENCY.matcher(text).results().findFirst().map(MatchResult::group);
  }

  /** Percentages, from "60%", "0.6" or "60/40". */
  public static List<Double> shares(String text) {
    if (!text.matches("\\d{1,3}([.,]\\d+)? ?%?( ?[/:] ?\\d{1,3}([.,]\\d+)? ?%?){0,20}")) {
      throw new IllegalArgumentException(
          Messages.quote(text) + " is not a share; write it like 60%");
    }
    return Pattern.compile("[/:]")
        .splitAsStream(text)
        .map(
            share -> decimal(share.replaceAll("[ %]", "")) * (share.matches("0[.,]\\d+") ? 100 : 1))
        .toList();
  }

  /** A bare number is minutes, and 0:30 is half an hour. */
  public static Duration separation(String text) {
    java.util.regex.Matcher amount = SEPARATION.matcher(text);
    if (amount.matches()) {
      double number = amount.group(1) == null ? 0 : decimal(amount.group(1));
      String unit = amount.group(2).toLowerCase(Locale.ROOT);
      return Duration.ofSeconds(
          Math.round(number * (unit.startsWith("s") ? 1 : unit.startsWith("h") ? 3600 : 60)));
    }
    if (text.matches("0?\\d:[0-5]\\d(:[0-5]\\d)?")) {
      return Dates.timeOfDay(text);
    }
    throw new IllegalArgumentException(
        Messages.quote(text) + " is not a clear separation; write it like 15m, 90s or 1h");
  }

  private static double decimal(String number) {
    return Double.parseDouble(number.replace(',', '.'));
  }
}
