package io.spotwatch.audit.table;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Nearest;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What people have said that a table means. An answer is written "QUESTION=MEANING", in one of
 * three forms: "Air Time=time" of a column, "channel:=WAAA" of a value that holds for every row,
 * and "status: Hold=bought" of a field's cells that have some text.
 */
public final class Answers {
  public static final Answers NONE = new Answers(Map.of());
  private static final Pattern ABOUT_A_FIELD = Pattern.compile("(?s)(\\w+):\\s*(.*)");

  /** {@code text} is in lower case, and empty for every cell. */
  record Subject(Field field, String text) {}

  private final Map<String, String> meanings;
  private final Map<String, String> byHeader = new LinkedHashMap<>();
  private final Map<Field, Map<String, String>> byCell = new EnumMap<>(Field.class);

  Answers(Map<String, String> meanings) {
    this.meanings = meanings;
    meanings.forEach(
        (question, meaning) ->
            subjectOf(question)
                .ifPresentOrElse(
                    subject ->
                        byCell
                            .computeIfAbsent(subject.field, any -> new LinkedHashMap<>())
                            .put(subject.text, meaning),
                    () -> byHeader.put(keyOf(question), meaning)));
  }

  /**
   * Reads answers in any form, and {@code values} like "channel=WAAA".
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Answers parse(
      Vocabulary vocabulary, Collection<String> answers, Collection<String> values) {
    Map<String, String> meanings = new LinkedHashMap<>();
    for (String answer : answers) {
      List<String> parts = split(answer, "Air Time=time");
      String meaning = parts.get(1);
      meanings.put(
          parts.get(0),
          subjectOf(parts.get(0)).isPresent()
                  || (vocabulary.named(meaning).isEmpty()
                      && (GridHeaders.isPart(meaning) || meaning.matches("\\d.*-.*")))
              ? meaning
              : field(vocabulary, meaning).toString());
    }
    for (String value : values) {
      List<String> parts = split(value, "channel=WAAA-FM");
      String[] subject = parts.get(0).split(":", 2);
      meanings.put(
          question(field(vocabulary, subject[0]), subject.length > 1 ? subject[1].strip() : ""),
          parts.get(1));
    }
    return new Answers(meanings);
  }

  public static Answers of(Field field, String value) {
    return new Answers(Map.of(question(field, ""), value));
  }

  public static String question(Field field, String text) {
    return (field + ": " + text).strip();
  }

  public boolean isEmpty() {
    return meanings.isEmpty();
  }

  public Answers and(Answers later) {
    Map<String, String> both = new LinkedHashMap<>(meanings);
    both.putAll(later.meanings);
    return new Answers(both);
  }

  public List<String> format() {
    return meanings.entrySet().stream()
        .map(answer -> answer.getKey() + "=" + answer.getValue())
        .toList();
  }

  /** A field's name, or the weekday, date or window of a column of counts. */
  public Optional<String> ofHeader(String header) {
    return byHeader.isEmpty() ? Optional.empty() : Optional.ofNullable(byHeader.get(keyOf(header)));
  }

  public Optional<String> value(Field field) {
    return Optional.ofNullable(ofCells(field).get(""));
  }

  /** By the cells' text in lower case. */
  public Map<String, String> ofCells(Field field) {
    return byCell.getOrDefault(field, Map.of());
  }

  String meaningOf(Field field, String text) {
    return byCell.containsKey(field)
        ? ofCells(field).getOrDefault(text.toLowerCase(Locale.ROOT), text)
        : text;
  }

  /**
   * Refuses an answer about a column that is not there.
   *
   * @throws InputException with the nearest that is
   */
  public void requireAmong(List<Reading.ColumnUse> columns, String fileName, String option) {
    List<String> headers = columns.stream().map(Reading.ColumnUse::header).toList();
    for (String question : meanings.keySet()) {
      if (subjectOf(question).isEmpty()
          && !question.matches("(?i)column [A-Z]{1,2}")
          && headers.stream().map(Answers::keyOf).noneMatch(keyOf(question)::equals)) {
        throw new InputException(
            fileName + ": " + Nearest.unknown("header", question, headers) + "; correct " + option);
      }
    }
  }

  /**
   * Whether these replace an earlier answer: to the same question, or giving another column the
   * same field.
   */
  boolean overrule(String question, String meaning) {
    return subjectOf(question)
        .map(subject -> ofCells(subject.field).containsKey(subject.text))
        .orElseGet(
            () ->
                ofHeader(question).isPresent()
                    || (!meaning.equals(Field.IGNORE.toString())
                        && byHeader.containsValue(meaning)));
  }

  Set<Field> fieldsOfCells() {
    return byCell.keySet();
  }

  Map<String, String> meanings() {
    return meanings;
  }

  static Optional<Subject> subjectOf(String question) {
    return ABOUT_A_FIELD
        .matcher(question)
        .results()
        .filter(parts -> parts.start() == 0)
        .findFirst()
        .flatMap(
            parts ->
                Stream.of(Field.values())
                    .filter(field -> field.toString().equals(parts.group(1)))
                    .findFirst()
                    .map(field -> new Subject(field, parts.group(2).toLowerCase(Locale.ROOT))));
  }

  private static String keyOf(String header) {
    return Vocabulary.key(header).isEmpty() ? header : Vocabulary.key(header);
  }

  private static List<String> split(String answer, String example) {
    int equals = answer.lastIndexOf('=');
    if (equals < 1 || answer.substring(equals + 1).isBlank()) {
      throw new IllegalArgumentException(
          Messages.quote(answer) + " is not a mapping; write it like \"" + example + "\"");
    }
    return List.of(answer.substring(0, equals).strip(), answer.substring(equals + 1).strip());
  }

  private static Field field(Vocabulary vocabulary, String name) {
    return vocabulary
        .named(name)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Messages.quote(name)
                        + " is not a field; write one of "
                        + vocabulary.fields().stream()
                            .map(Field::toString)
                            .collect(Collectors.joining(", "))
                        + ", or ignore"));
  }
}
