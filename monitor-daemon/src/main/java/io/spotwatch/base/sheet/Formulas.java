package io.spotwatch.base.sheet;

/** Keeps text from being run as a formula when a CSV file is opened in a spreadsheet. */
public final class Formulas {
  private static final String STARTERS = "=+-@\t\r";

  private Formulas() {}

  /** Puts an apostrophe before text that a spreadsheet would run. */
  public static String escape(String text) {
    return !text.isEmpty() && STARTERS.indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
  }

  public static String unescape(String cell) {
    return cell.length() > 1 && cell.charAt(0) == '\'' && STARTERS.indexOf(cell.charAt(1)) >= 0
        ? cell.substring(1)
        : cell;
  }
}
