package io.spotwatch.base.sheet;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.poi.ss.usermodel.DataFormatter;
import org.apache.poi.ss.usermodel.DateUtil;
import org.jspecify.annotations.Nullable;

/** Turns a workbook's numbers and dates into text that can be read only one way. */
final class CellText extends DataFormatter {
  /** As many digits as a spreadsheet shows; the rest are noise from binary fractions. */
  private static final MathContext SHOWN = new MathContext(15);

  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^hH\\]]*]|\\\\.");

  private final boolean countsFrom1904;

  CellText(boolean countsFrom1904) {
    this.countsFrom1904 = countsFrom1904;
  }

  @Override
  public String formatRawCellContents(double value, int formatId, @Nullable String format) {
    String pattern = Objects.requireNonNullElse(format, "");
    if (value >= 0 && DateUtil.isADateFormat(formatId, pattern)) {
      // Only a format like [h]:mm shows the hours of a whole day.
      return value < 2
          ? timeOf(pattern.contains("[h") || value == 1 ? value : value % 1)
          : dateOf(value, shows(pattern, "h"));
    }
    BigDecimal number = BigDecimal.valueOf(value).round(SHOWN).stripTrailingZeros();
    if (Math.abs(number.scale()) > 30) {
      return number.toString();
    } else if (pattern.contains("%") && shows(pattern, "%")) {
      return number.movePointRight(2).toPlainString() + "%";
    }
    // Exactly three decimals would look like thousands.
    return number.toPlainString() + (number.scale() == 3 ? "0" : "");
  }

  /** A program that writes formulas may leave out their results, and those cells are not empty. */
  static String ofUncomputed(String formula) {
    return formula.contains("\"\"") ? "" : "=" + formula;
  }

  /** A time that the cell does not show is not what its writer meant. */
  private String dateOf(double days, boolean showsTime) {
    LocalDateTime moment = DateUtil.getLocalDateTime(days, countsFrom1904, true);
    return showsTime && !moment.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? moment.toLocalDate() + " " + moment.toLocalTime()
        : moment.toLocalDate().toString();
  }

  private static String timeOf(double days) {
    Duration time = Duration.ofSeconds(Math.round(days * 86_400));
    return String.format(
        Locale.ROOT, "%02d:%02d:%02d", time.toHours(), time.toMinutesPart(), time.toSecondsPart());
  }

  private static boolean shows(String format, String symbol) {
    return LITERALS.matcher(format).replaceAll("").toLowerCase(Locale.ROOT).contains(symbol);
  }
}
