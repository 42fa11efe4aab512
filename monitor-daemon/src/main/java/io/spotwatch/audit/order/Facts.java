package io.spotwatch.audit.order;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Reads what a sheet says once for many lines: "Station: WAAA-FM", "Flight 12/14-12/20", "All times
 * Eastern".
 */
final class Facts {
  /**
   * A label like "Date" or "Status" is mostly about the order itself, so not every field can be
   * one.
   */
  private static final List<Field> FIELDS =
      List.of(
          Field.CHANNEL,
          Field.ADVERTISER,
          Field.CREATIVE,
          Field.DATES,
          Field.START_DATE,
          Field.END_DATE,
          Field.WEEK_OF,
          Field.WEEK_ENDING,
          Field.WEEKS,
          Field.SKIP,
          Field.SKIP_WEEKS,
          Field.DAYS,
          Field.TIME,
          Field.DAYPART,
          Field.LENGTH,
          Field.RATE,
          Field.SEPARATION,
          Field.TIME_ZONE,
          Field.ROTATION,
          Field.FLIGHT_COUNT,
          Field.COST);

  private static final Pattern LABELLED =
      Pattern.compile("(?s)([\\p{L} #./()'-]{1,40}?) ?:(?!\\d\\d\\b)\\s*(.*)");
  private static final Pattern SEVERAL = Pattern.compile("\\n| [|·•] |\\s{3}");
  private static final Pattern FOR_ALL =
      Pattern.compile(
          "(?i)\\W*(?:all )?(times?|spots?|units?)(?: are| shown| listed| in)* (.+?)\\.?");

  /**
   * What a row says.
   *
   * @param rest its text that says nothing that is understood
   */
  record Reading(Map<Field, Cell> facts, List<Cell> rest) {}

  private final ReadingContext context;

  Facts(ReadingContext context) {
    this.context = context;
  }

  /** Reads the filled cells of a row. A value may share its label's cell, or follow it. */
  Reading read(List<Cell> row) {
    Deque<Cell> cells =
        row.stream()
            .flatMap(
                cell ->
                    SEVERAL
                        .splitAsStream(cell.text())
                        .map(String::strip)
                        .filter(text -> !text.isEmpty())
                        .map(cell::withText))
            .collect(Collectors.toCollection(ArrayDeque::new));
    Reading reading = new Reading(new EnumMap<>(Field.class), new ArrayList<>());
    while (!cells.isEmpty()) {
      Cell cell = cells.remove();
      if (cell.text().length() > Cell.MAX_LENGTH
          || !(takeLabelled(cell, cells, reading.facts) || takePhrase(cell, reading.facts))) {
        reading.rest.add(cell);
        // The value of a label that is not known, like "Agency: KBBB-FM Sales", must not pass for a
        // heading.
        if (cell.text().endsWith(":")
            && !cells.isEmpty()
            && !cells.element().text().endsWith(":")) {
          reading.rest.set(
              reading.rest.size() - 1, cell.withText(cell.text() + " " + cells.remove().text()));
        }
      }
    }
    return reading;
  }

  /** What a heading like "6a-10a", "Weekend" or ":30 spots" says, where no column does. */
  Map<Field, Cell> readHeading(Cell heading, OrderTable table) {
    String text = heading.text();
    if (!table.hasAny(OrderTable.TIMES) && Shape.WINDOW.fits(text, context)) {
      return Map.of(Field.TIME, heading);
    }
    if (table.column(Field.DAYS).isEmpty()
        && Shape.DAYS.fits(text, context)
        && !context.names().isChannel(text)) {
      return Map.of(Field.DAYS, heading);
    }
    String length = text.replaceFirst("(?i) (spots?|units?|commercials?|ads)$", "");
    return length.matches("(?i):.*|.*(sec\\w*|\\ds|\")") && Shape.LENGTH.fits(length, context)
        ? Map.of(Field.LENGTH, heading.withText(length))
        : Map.of();
  }

  /** Puts a value under the field that its label names, if there is one. */
  boolean put(String label, Cell value, Map<Field, Cell> facts) {
    String key = Field.key(ColumnRoles.withoutRemark(label));
    if (value.isBlank()
        || key.matches("date|day|datum")
        || (key.equals("time") && Shape.TIME.fits(value.text(), context))) {
      return false;
    }
    Predicate<Field> fits = field -> field.shape().fits(value.text(), context);
    Optional<Field> found =
        FIELDS.stream()
            .filter(field -> field.nameRank(key) >= 0)
            .filter(fits)
            .findFirst()
            .or(
                () ->
                    FIELDS.stream()
                        .filter(
                            field ->
                                field.hintRank(key) >= 0
                                    && !Field.isBesideTheBuy(
                                        label.replaceFirst("(?i)campaign", "flight")))
                        .filter(fits)
                        .findFirst())
            .or(() -> FIELDS.stream().filter(field -> field.nameRank(key) >= 0).findFirst());
    found.ifPresent(
        field ->
            facts.put(
                field,
                new Cell(
                    value.text(), value.tab(), value.row(), value.position(), field.toString())));
    return found.isPresent();
  }

  private boolean takeLabelled(Cell cell, Deque<Cell> following, Map<Field, Cell> facts) {
    java.util.regex.Matcher labelled = LABELLED.matcher(cell.text());
    if (labelled.matches() && !labelled.group(2).isEmpty()) {
      return put(labelled.group(1), cell.withText(labelled.group(2)), facts);
    }
    if (following.isEmpty()
        || following.element().text().endsWith(":")
        || cell.text().matches(".*\\d.*")) {
      return false;
    }
    // A range may be spread over cells: "Flight:", "12/14", "to", "12/20".
    List<Cell> next = following.stream().limit(3).toList();
    for (int count = next.size(); count > 0; count--) {
      String text =
          next.stream()
              .limit(count)
              .map(Cell::text)
              .filter(part -> !part.matches("(?i)to|thru|through|bis|\\p{Pd}"))
              .collect(Collectors.joining(" to "));
      if ((count == 1
              || (Shape.DATE.fits(next.get(count - 1).text(), context)
                  && Shape.DATE_RANGE.fits(text, context)))
          && put(cell.text(), next.get(0).withText(text), facts)) {
        IntStream.range(0, count).forEach(taken -> following.remove());
        return true;
      }
    }
    return false;
  }

  /**
   * Reads text with no colon: a label and its value, a remark on all spots, or a value that speaks
   * for itself.
   */
  private boolean takePhrase(Cell cell, Map<Field, Cell> facts) {
    String text = cell.text();
    java.util.regex.Matcher forAll = FOR_ALL.matcher(text);
    if (forAll.matches()) {
      Field field = forAll.group(1).matches("(?i)times?") ? Field.TIME_ZONE : Field.LENGTH;
      return field.shape().fits(forAll.group(2), context)
          && put(field.toString(), cell.withText(forAll.group(2)), facts);
    }
    if (Shape.DATE_RANGE.fits(text, context)) {
      return put("dates", cell, facts);
    }
    for (int space = text.indexOf(' ');
        space > 0 && space < 30;
        space = text.indexOf(' ', space + 1)) {
      Cell value = cell.withText(text.substring(space + 1));
      if ((Shape.DATES.fits(value.text(), context)
              || (Shape.LENGTH.fits(value.text(), context) && value.text().startsWith(":")))
          && !text.substring(0, space).matches(".*[\\d:].*")
          && put(text.substring(0, space), value, facts)) {
        return true;
      }
    }
    return false;
  }
}
