package io.spotwatch.audit.table;

import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.ledger.Shelves;
import java.io.IOException;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Remembers people's answers for a sender's next file. What columns mean holds for any file with
 * the same headers. A value that the file did not give, like its station, holds only for one whose
 * name is also the same but for its dates.
 */
public record Senders(Shelves shelves) {
  private static final int MAX_LAYOUTS = 500;
  private static final Set<Field> OF_THE_LAYOUT =
      EnumSet.of(Field.PER, Field.WEEK_START, Field.HEADER_ROW);
  private static final Set<Field> OF_THE_SENDER =
      EnumSet.of(Field.CHANNEL, Field.ADVERTISER, Field.TIME_ZONE, Field.TAB);

  /**
   * The answers for one layout.
   *
   * @param fileName if they hold only for files that are named like it
   * @param isLog null for an order
   */
  private record Entry(
      List<String> headers,
      Map<String, String> columns,
      @Nullable String fileName,
      @Nullable Boolean isLog) {
    boolean isFor(Mapping found, String name) {
      Set<String> own = headers.stream().map(Vocabulary::key).collect(Collectors.toSet());
      return (isLog != null) == found.context.vocabulary().equals(Vocabulary.LOG)
          && (fileName == null || fileName.equals(withoutDates(name)))
          && Stream.concat(Stream.of(found.tables), found.tables.stream().map(List::of))
              .anyMatch(
                  tables ->
                      own.equals(
                          layout(tables).stream()
                              .map(Vocabulary::key)
                              .collect(Collectors.toSet())));
    }
  }

  /**
   * The earlier answers that {@code given} leaves open. {@code found} is what was proposed with no
   * answers.
   */
  public Answers recall(Mapping found, String fileName, Answers given) {
    Map<String, String> recalled = new LinkedHashMap<>();
    for (Entry entry : shelves.read(Shelves.Table.COLUMN_MAPPINGS, Entry.class).values()) {
      if (entry.isFor(found, fileName)) {
        entry.columns.forEach(
            (question, meaning) -> {
              boolean isInFile =
                  entry.fileName != null
                      && Answers.subjectOf(question)
                          .filter(
                              subject ->
                                  subject.field() == Field.TAB
                                      ? found.tables.stream()
                                          .noneMatch(
                                              table -> table.tabName().equalsIgnoreCase(meaning))
                                      : found.written(subject.field()).findAny().isPresent())
                          .isPresent();
              if (!isInFile && !given.overrule(question, meaning)) {
                recalled.put(question, meaning);
              }
            });
      }
    }
    return new Answers(recalled);
  }

  /**
   * Adds answers to those that are remembered. What can be true of only this file, like its dates,
   * is not.
   */
  public void remember(Mapping found, String fileName, Answers given) throws IOException {
    Map<String, String> ofLayout = new LinkedHashMap<>();
    Map<String, String> ofSender = new LinkedHashMap<>();
    given
        .meanings()
        .forEach(
            (question, meaning) -> {
              Answers.Subject subject = Answers.subjectOf(question).orElse(null);
              if (subject == null
                  || (subject.text().isEmpty()
                      ? OF_THE_LAYOUT.contains(subject.field())
                      : subject.field() != Field.ROW)) {
                ofLayout.put(question, meaning);
              } else if (OF_THE_SENDER.contains(subject.field())) {
                List<String> written = found.written(subject.field()).limit(2).toList();
                if (written.isEmpty()) {
                  ofSender.put(question, meaning);
                } else if (written.size() == 1) {
                  ofLayout.put(Answers.question(subject.field(), written.get(0)), meaning);
                }
              }
            });
    List<String> headers =
        layout(
            found.tables.stream()
                .max(Comparator.comparingInt(table -> table.entries().size()))
                .stream()
                .toList());
    Boolean isLog = found.context.vocabulary().equals(Vocabulary.LOG) ? true : null;
    shelves.change(
        Shelves.Table.COLUMN_MAPPINGS,
        Entry.class,
        all ->
            Stream.of(
                    new Entry(headers, ofLayout, null, isLog),
                    new Entry(headers, ofSender, withoutDates(fileName), isLog))
                .filter(entry -> !entry.columns.isEmpty())
                .forEach(
                    entry ->
                        add(
                            entry,
                            all,
                            old ->
                                old.isFor(found, fileName)
                                    && Objects.equals(old.fileName, entry.fileName))));
  }

  private static void add(Entry entry, Map<String, Entry> all, Predicate<Entry> isItsEarlier) {
    Answers newer = new Answers(Map.copyOf(entry.columns));
    all.values().stream()
        .filter(isItsEarlier)
        .flatMap(old -> old.columns.entrySet().stream())
        .filter(old -> !newer.overrule(old.getKey(), old.getValue()))
        .forEach(old -> entry.columns.put(old.getKey(), old.getValue()));
    all.values().removeIf(isItsEarlier);
    all.put(UUID.randomUUID().toString(), entry);
    if (all.size() > MAX_LAYOUTS) {
      all.remove(all.keySet().iterator().next());
    }
  }

  /** A grid's dates change from file to file. */
  private static List<String> layout(List<MappedTable> tables) {
    return tables.stream()
        .flatMap(table -> table.columns().stream())
        .filter(column -> column.period() == null && column.hasHeader())
        .map(Column::header)
        .toList();
  }

  /** Digits that follow a word, as in "radio1" or "Radio 2", may be a station's own. */
  private static String withoutDates(String fileName) {
    return Sheet.normalise(
        fileName
            .replaceFirst(".*/", "")
            .replaceFirst("\\.\\w+$", "")
            .replaceAll(
                "(?i)(?<![a-z])((jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*|week|wk|kw|rev)[ _.-]*\\d+|\\d+([ _.-]\\d+)+|\\d{4,}",
                ""));
  }
}
