package io.spotwatch.audit.report.format;

import io.spotwatch.base.event.Json;
import java.io.Closeable;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows as they come. A cell is text, a number, a time, a truth value or null, and text stays
 * text in every format.
 */
public interface Table extends Closeable {
  void row(List<? extends @Nullable Object> cells) throws IOException;

  /** Whether it has said that it is incomplete, and will show no more rows. */
  default boolean isFull() {
    return false;
  }

  /** A header in words: "airtimeSeconds" becomes "Airtime seconds". */
  static String title(String header) {
    String words = header.replaceAll("(?<=[a-z])(?=[A-Z])", " ").toLowerCase(Locale.ROOT);
    return words.substring(0, 1).toUpperCase(Locale.ROOT) + words.substring(1);
  }

  /** A cell as plain text. */
  static String text(@Nullable Object cell) {
    if (cell instanceof Double number) {
      return BigDecimal.valueOf(number).toPlainString();
    }
    if (cell instanceof LocalDateTime time) {
      return Json.toSecond(time, ' ');
    }
    return cell == null ? "" : cell instanceof Instant time ? Json.time(time) : cell.toString();
  }

  /**
   * A cell as people like to read it. Control characters become spaces, since they could drive a
   * terminal.
   */
  static String readable(@Nullable Object cell) {
    if (cell instanceof Double number) {
      return BigDecimal.valueOf(number).setScale(2, RoundingMode.HALF_UP).toPlainString();
    }
    if (cell instanceof Boolean yes) {
      return yes ? "yes" : "no";
    }
    char[] letters = text(cell).toCharArray();
    for (int i = 0; i < letters.length; i++) {
      letters[i] = Character.isISOControl(letters[i]) ? ' ' : letters[i];
    }
    return new String(letters);
  }
}
