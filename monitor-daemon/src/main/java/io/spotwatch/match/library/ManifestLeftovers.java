package io.spotwatch.match.library;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import io.spotwatch.base.time.Dates;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Names what a manifest holds beside its known columns, so that none of it is passed over in
 * silence.
 */
final class ManifestLeftovers {
  /** Dates in an ad's life that are not its flight. */
  private static final Pattern OTHER_DATES =
      Pattern.compile(
          ".*(creat|receiv|deliver|modif|updat|upload|approv|record|produc|added|ingest|clear|invoic|order).*");

  private static final Dates DAY_FIRST = Dates.among(List.of(), Dates.Order.DMY, "");
  private static final Dates MONTH_FIRST = Dates.among(List.of(), Dates.Order.MDY, "");
  private static final int SAMPLED_ROWS = 40;

  private ManifestLeftovers() {}

  /**
   * Columns that look like a flight or its channels, while the ads would be reported always and
   * everywhere.
   */
  static List<String> faults(Sheet sheet) {
    List<String> faults = new ArrayList<>();
    List<String> lacking =
        Stream.of("activeFrom", "activeTo")
            .filter(column -> !sheet.columns().containsKey(column))
            .toList();
    for (int position : unread(sheet)) {
      String header = sheet.headers().get(position);
      String key = Sheet.normalise(header);
      List<String> cells = cells(sheet, position);
      String start =
          sheet.name()
              + ", column "
              + Tab.letters(position)
              + ": "
              + Messages.quote(header)
              + " is not a known header, but ";
      if (!lacking.isEmpty()
          && !OTHER_DATES.matcher(key).matches()
          && 2 * cells.stream().filter(ManifestLeftovers::isDated).count() > cells.size()) {
        faults.add(
            start
                + "its cells are dates; head it "
                + String.join(" or ", lacking)
                + ", or add empty columns with those names if it is no flight");
      } else if (!sheet.columns().containsKey("channels")
          && !cells.isEmpty()
          && key.matches(".*(station|sender|outlet|network).*|(?!audio).+channels?")) {
        faults.add(
            start
                + "it may name channels; head it channels, or add an empty column with that name if it does not");
      }
    }
    return faults;
  }

  static Stream<String> notes(Sheet sheet) {
    Stream<Sheet.Row> unnamed =
        sheet.rows().stream()
            .filter(row -> sheet.value(row, "file").isEmpty() && sheet.value(row, "id").isEmpty());
    List<String> rows =
        Stream.concat(sheet.title().stream(), unnamed)
            .map(row -> Integer.toString(row.number()))
            .toList();
    Stream<String> headless =
        unread(sheet).stream()
            .filter(
                position ->
                    sheet.headers().get(position).isEmpty() && !cells(sheet, position).isEmpty())
            .map(
                position ->
                    sheet.name()
                        + ": column "
                        + Tab.letters(position)
                        + " has no header, and was not used");
    return rows.isEmpty()
        ? headless
        : Stream.concat(
            headless,
            Stream.of(
                sheet.name()
                    + ": these rows name no file, and were not used: "
                    + String.join(", ", rows.subList(0, Math.min(SAMPLED_ROWS, rows.size())))
                    + (rows.size() > SAMPLED_ROWS ? " and more" : "")));
  }

  private static List<Integer> unread(Sheet sheet) {
    return IntStream.range(0, sheet.headers().size())
        .filter(position -> !sheet.columns().containsValue(position))
        .boxed()
        .toList();
  }

  private static List<String> cells(Sheet sheet, int position) {
    return sheet.rows().stream()
        .map(row -> row.cell(position))
        .filter(cell -> !cell.isEmpty())
        .limit(SAMPLED_ROWS)
        .toList();
  }

  /**
   * Whether a cell is a date or begins with one, as a range does. A bare number is more likely a
   * code.
   */
  private static boolean isDated(String cell) {
    return !cell.matches("[\\d.,]{0,7}|\\d+")
        && Stream.of(
                cell,
                cell.replaceFirst("(?<=\\d{2})( ?\\p{Pd} ?(?=\\d\\d?[/.])| \\p{Pd} | to ).*", ""))
            .anyMatch(
                text -> Stream.of(DAY_FIRST, MONTH_FIRST).anyMatch(dates -> parses(dates, text)));
  }

  private static boolean parses(Dates dates, String text) {
    try {
      return dates.parse(text).date().getYear() > 1900;
    } catch (IllegalArgumentException other) {
      return false;
    }
  }
}
