package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whether a row still stands as bought. */
final class RowStatus {
  static final String HEADER_PREFIX = "status: ";

  private static final Pattern CANCELLED =
      Pattern.compile(
          "(?i)\\W*(cancell?ed|cancel|canc|cxl'?d?|cx|cncl|void(ed)?|deleted|killed|withdrawn|rejected|declined|storn(o|iert))\\W*");

  /** What else a heading calls lines that are listed, but are not to air. */
  private static final Pattern NOT_TO_AIR =
      Pattern.compile(
          "(?i)\\W*(pre-? ?empt(ed|s|ions?)?|bumped|displaced|missed|not (aired|run|booked)|did not (air|run)|credit(s|ed)|(on )?hold|wait-?list(ed)?|cancell?ations)\\W*");

  private static final Pattern STANDING =
      Pattern.compile(
          "(?i)active|confirmed|booked|new|revised|changed|modified|added|ok|approved|accepted|firm|ordered|live|open|sold|placed|scheduled|unchanged|contracted|cleared|aired|ran|invoiced|billed|paid|bonus|make-?good|gebucht|bestätigt");

  private static final Pattern WARNING_WORDS =
      Pattern.compile(
          "(?i)cancel|cxl|storn|\\b(except|exclud|excl\\b|no spots|do not|don't|not on|hiatus|blackout|dark\\b)");

  private static final Pattern PAIR =
      Pattern.compile(
          "(?i)book-? ?ends?|piggy-? ?backs?|top (and|&|n) tail|:?(\\d\\d) ?[/+&] ?:?\\2");

  private RowStatus() {}

  /** Whether a heading or a tab's name is like "Cancelled spots". */
  static boolean cancels(String heading, ReadingContext context) {
    if (heading.length() > Cell.MAX_LENGTH) {
      return false;
    }
    String word = heading.replaceFirst("(?i) (spots|lines|units|orders?|bookings)\\b", "");
    return CANCELLED.matcher(word).matches()
        || (!context.isFirstEdition() && NOT_TO_AIR.matcher(word).matches());
  }

  /** Whether a person must say what a status means. */
  static boolean isUnknown(String status) {
    return !Amounts.isBlank(status)
        && !STANDING.matcher(status).matches()
        && (status.length() > Cell.MAX_LENGTH || !CANCELLED.matcher(status).matches());
  }

  /** A status is mapped like a column, under this name. */
  static String asHeader(String status) {
    return HEADER_PREFIX + status;
  }

  /** Empty if the row stands. Remarks that may limit it go to {@code remarks}. */
  static Optional<String> whyLeftOut(
      RowCells cells, ReadingContext context, Consumer<String> remarks) {
    OrderTable table = cells.table();
    Sheet.Row row = cells.row();
    if (table.tab().markup().hiddenRows().contains(row.number())) {
      return Optional.of("hidden, and left out");
    }
    if (table.tab().markup().struckRows().contains(row.number())) {
      return Optional.of("struck through, and left out");
    }
    List<Cell> comments =
        table.columns().stream()
            .filter(column -> column.isUnread() || column.field() == Field.STATUS)
            .map(column -> table.cell(row, column))
            .filter(cell -> !cell.isBlank())
            .toList();
    if (comments.stream()
            .anyMatch(
                cell ->
                    cell.text().length() <= Cell.MAX_LENGTH
                        && CANCELLED.matcher(cell.text()).matches())
        || cells
            .read(
                Field.CANCELLED,
                text ->
                    Amounts.mark(text)
                        .orElseThrow(
                            () ->
                                new IllegalArgumentException(
                                    Messages.quote(text) + " is not clear; write yes or no")))
            .orElse(false)) {
      return Optional.of("cancelled, and left out");
    }
    checkStruckCells(cells, remarks);
    Stream.concat(comments.stream(), cells.get(Field.LENGTH).stream())
        .filter(cell -> PAIR.matcher(cell.text()).matches())
        .findFirst()
        .ifPresent(
            cell -> {
              throw cell.fault(
                  Messages.quote(cell.text())
                      + " makes each unit a pair of ads, and either alone would deliver it; give each ad a line of its own, at its share of the rate");
            });
    Cell status = cells.get(Field.STATUS).filter(cell -> isUnknown(cell.text())).orElse(null);
    if (status != null && !context.isFirstEdition()) {
      String header = asHeader(status.text());
      Field meaning =
          context
              .mapped(header)
              .filter(field -> field == Field.BOUGHT || field == Field.CANCELLED)
              .orElseThrow(
                  () ->
                      status.fault(
                          Messages.quote(status.text())
                              + " does not say whether the line is bought; use "
                              + context.howToMap(header, Field.BOUGHT)
                              + " or "
                              + Messages.quote(header + "=" + Field.CANCELLED)));
      if (meaning == Field.CANCELLED) {
        return Optional.of(
            "its status is " + Messages.quote(status.text()) + ", so it was left out");
      }
    } else if (status != null) {
      remarks.accept("the status " + Messages.quote(status.text()) + " was taken as bought");
    }
    comments.stream()
        .filter(cell -> WARNING_WORDS.matcher(cell.text()).find())
        .forEach(
            cell ->
                remarks.accept("the remark " + Messages.quote(cell.text()) + " was not applied"));
    return Optional.empty();
  }

  private static void checkStruckCells(RowCells cells, Consumer<String> remarks) {
    if (cells.table().tab().markup().struckCells().isEmpty()) {
      return;
    }
    for (Column column : cells.table().columns()) {
      Cell cell = cells.table().cell(cells.row(), column);
      if (!cells.table().isStruck(cell) || column.isUnread() || column.field() == Field.IGNORE) {
        continue;
      }
      if (column.weekday() == null && column.period() == null) {
        throw cell.fault(
            "it is struck through, but the rest of its line is not; strike out all of the line, or correct the cell");
      }
      remarks.accept(
          "its count under "
              + Messages.quote(column.header())
              + " is struck through, and was left out");
    }
  }
}
