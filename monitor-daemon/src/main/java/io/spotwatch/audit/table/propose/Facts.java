package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.audit.table.Vocabulary;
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
import java.util.stream.Stream;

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
          Field.DATE,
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
  record Found(Map<Field, Cell> facts, List<Cell> rest) {}

  private final ReadingContext context;

  Facts(ReadingContext context) {
    this.context = context;
  }

  /** Reads the filled cells of a row. A value may share its label's cell, or follow it. */
  Found read(List<Cell> row) {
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
    Found reading = new Found(new EnumMap<>(Field.class), new ArrayList<>());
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
  Map<Field, Cell> readHeading(Cell heading, MappedTable table) {
    String text = heading.text();
    if (context.vocabulary().equals(Vocabulary.LOG)) {
      return Map.of();
    }
    if (!table.hasAny(Field.TIMING) && Shape.WINDOW.fits(text, context)) {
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
  private boolean put(String label, Cell value, Map<Field, Cell> facts) {
    Vocabulary vocabulary = context.vocabulary();
    String key = Vocabulary.key(Cell.withoutRemark(label));
    if (value.isBlank()
        || (key.matches("date|day|datum") && vocabulary.equals(Vocabulary.ORDER))
        || (key.equals("time") && Shape.TIME.fits(value.text(), context))) {
      return false;
    }
    boolean isBeside = Vocabulary.isBeside(label.replaceFirst("(?i)campaign", "flight"));
    Predicate<Field> isNamed = field -> vocabulary.nameRank(field, key) >= 0;
    Predicate<Field> fits = field -> context.fits(field, value.text());
    Optional<Field> found =
        Stream.of(
                isNamed.and(fits),
                fits.and(field -> !isBeside && vocabulary.hintRank(field, key) >= 0),
                isNamed)
            .flatMap(test -> FIELDS.stream().filter(test))
            .findFirst();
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
      return context.fits(field, forAll.group(2))
          && put(field.toString(), cell.withText(forAll.group(2)), facts);
    }
    if (Shape.DATE_RANGE.fits(text, context)) {
      return put("dates", cell, facts);
    }
    if (context.fits(Field.DATE, text) && context.vocabulary().equals(Vocabulary.LOG)) {
      return put("date", cell, facts);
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
