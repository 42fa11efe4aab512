package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.sheet.Sheet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The headers and statuses of one kind of table. The headers are in headers.json. */
public final class Vocabulary {
  private static final String CANCELLED =
      "cancell?ed|cancel|canc|cxl'?d?|cx|cncl|void(ed)?|deleted|killed|withdrawn|rejected|declined|storn(o|iert)";
  private static final String NOT_TO_AIR =
      "pre-? ?empt(ed|s|ions?)?|bumped|displaced|missed|no run|not (aired|run|booked)|did not (air|run)|credit(s|ed)|(on )?hold|wait-?list(ed)?|cancell?ations";
  private static final String AIRED = "ok|cleared|aired|ran|invoiced|billed|paid|bonus|make-?good";
  private static final Pattern SECTION_LEFT_OUT =
      words(CANCELLED + "|" + NOT_TO_AIR + "|exceptions|discrepancies");
  private static final int MAX_HEADER_LENGTH = 60;

  /**
   * Headers of what tables often hold beside the spots, which may look like their dates or counts.
   */
  private static final Pattern BESIDE =
      Pattern.compile(
          "(?!orderdates).*(order(ed)?(date|on)|creat(ed|ion)|modif|revis|updat|print|invoic|approv|deadline|due|received|book(ed|ing)(date|on)|enter|entry|issue|sent|signed|export"
              + "|grp|trp|rating|rtg|cpp|cpm|impression|imps|imp\\d*$|audience|reach|demo|estimate|contract(#|no)|order(#|no|id)|market|agency|buyer|product|campaign(name)?$|title|program|format|note|comment|remark).*");

  /**
   * Patterns for the {@link #key} of a header, separated by spaces, best first.
   *
   * @param names headers that mean the field, unless the cells are plainly of another
   * @param hints headers that mean it only if the cells have its shape
   */
  private record Term(Shape shape, @Nullable String names, @Nullable String hints) {}

  private record Terms(Map<String, Term> both, Map<String, Term> order, Map<String, Term> log) {}

  private static final Terms TERMS =
      Json.readResource("/io/spotwatch/audit/table/headers.json", Terms.class);

  public static final Vocabulary ORDER =
      new Vocabulary(
          TERMS.order,
          "bought",
          AIRED
              + "|active|confirmed|booked|new|revised|changed|modified|added|approved|accepted|firm|ordered|live|open|sold|placed|scheduled|unchanged|contracted|gebucht|bestätigt",
          CANCELLED);
  public static final Vocabulary LOG =
      new Vocabulary(
          TERMS.log,
          "aired",
          AIRED + "|as-? ?run|played|posted|reconciled",
          CANCELLED + "|" + NOT_TO_AIR + "|skipped|(not )?scheduled|finalized");

  /** What a person calls a status with which a row stands. */
  public final String standingWord;

  private final Pattern standing;
  private final Pattern leftOut;
  private final Map<Field, Shape> shapes = new EnumMap<>(Field.class);
  private final Map<Field, List<Pattern>> names = new EnumMap<>(Field.class);
  private final Map<Field, List<Pattern>> hints = new EnumMap<>(Field.class);

  private Vocabulary(Map<String, Term> own, String standingWord, String standing, String leftOut) {
    this.standingWord = standingWord;
    this.standing = words(standingWord + "|" + standing);
    this.leftOut = words(leftOut);
    for (Field field : Field.values()) {
      Term term = own.getOrDefault(field.toString(), TERMS.both.get(field.toString()));
      if (term != null) {
        shapes.put(field, term.shape);
        names.put(field, patterns(term.names));
        hints.put(field, patterns(term.hints));
      }
    }
  }

  /**
   * A header as it is compared: in lower case, with no spaces or punctuation, % as "pct" and a
   * currency sign as "money".
   */
  public static String key(String header) {
    return header.length() > MAX_HEADER_LENGTH
        ? ""
        : Sheet.normalise(header.replace("%", "pct").replaceAll("\\p{Sc}", "money"));
  }

  public static boolean isBeside(String header) {
    return BESIDE.matcher(key(header)).matches();
  }

  /** Whether a heading or a tab's name is like "Cancelled spots". */
  public static boolean headsWhatDoesNotAir(String heading) {
    return heading.length() <= Cell.MAX_LENGTH
        && SECTION_LEFT_OUT
            .matcher(heading.replaceFirst("(?i)\\b(spots|lines|units|orders?|bookings)\\b", ""))
            .matches();
  }

  /** Those that a column can be. */
  public Set<Field> fields() {
    return shapes.keySet();
  }

  /** The field with this name, or else the one that such a header means. */
  Optional<Field> named(String name) {
    return Stream.concat(
            fields().stream(), Stream.of(Field.TAB, Field.HEADER_ROW, Field.ROW, Field.IGNORE))
        .filter(field -> key(field.toString()).equals(key(name)))
        .findFirst()
        .or(() -> fields().stream().filter(field -> nameRank(field, key(name)) >= 0).findFirst());
  }

  public Shape shape(Field field) {
    return shapes.getOrDefault(field, Shape.TEXT);
  }

  /** How well a header's key names a field, from 0 for the best; -1 if it does not. */
  public int nameRank(Field field, String key) {
    return rank(names.getOrDefault(field, List.of()), key);
  }

  public int hintRank(Field field, String key) {
    return rank(hints.getOrDefault(field, List.of()), key);
  }

  boolean leavesOut(String status) {
    return status.length() <= Cell.MAX_LENGTH && leftOut.matcher(status).matches();
  }

  /** Whether a person must say what a status means. */
  boolean isUnknown(String status) {
    return !Amounts.isBlank(status)
        && !leavesOut(status)
        && (status.length() > Cell.MAX_LENGTH || !standing.matcher(status).matches());
  }

  private static Pattern words(String alternatives) {
    return Pattern.compile("(?iu)\\W*(" + alternatives + ")\\W*");
  }

  private static int rank(List<Pattern> patterns, String key) {
    return IntStream.range(0, patterns.size())
        .filter(index -> patterns.get(index).matcher(key).matches())
        .findFirst()
        .orElse(-1);
  }

  private static List<Pattern> patterns(@Nullable String spaced) {
    return spaced == null ? List.of() : Stream.of(spaced.split(" ")).map(Pattern::compile).toList();
  }
}
