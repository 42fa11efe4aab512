package io.spotwatch.audit.table;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Tab;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whether a row still stands. */
final class RowStatus {
  private static final Pattern CLAUSE_END = Pattern.compile(" \\p{Pd} |[,;(]");
  private static final Pattern MAKE_GOOD = Pattern.compile("(?i)\\bm/?g\\b|make.?good");

  private RowStatus() {}

  /** Empty if it does. */
  static Optional<String> whyLeftOut(MappedRow row, ReadingContext context) {
    Tab.Markup markup = row.table().tab().markup();
    Vocabulary vocabulary = context.vocabulary();
    Optional<Cell> status = row.get(Field.STATUS);
    if (markup.hiddenRows().contains(row.row().number())) {
      return Optional.of("hidden");
    }
    if (markup.struckRows().contains(row.row().number())) {
      return Optional.of("struck through");
    }
    if (row.read(Field.CANCELLED, RowStatus::isYes).orElse(false)) {
      return Optional.of("cancelled");
    }
    if (!row.read(Field.AIRED, RowStatus::isYes)
        .orElseGet(() -> row.table().column(Field.AIRED).isEmpty())) {
      return Optional.of("not aired");
    }
    // Elsewhere than under a status, "Scheduled" may be the kind of a spot that aired.
    Optional<String> word =
        Stream.concat(
                status.stream().map(Cell::text),
                remarks(row, vocabulary).filter(text -> !text.equalsIgnoreCase("scheduled")))
            .filter(vocabulary::leavesOut)
            .findFirst();
    if (word.isEmpty()
        && status.isPresent()
        && vocabulary.isUnknown(status.get().text())
        && !context.isFirstEdition()) {
      String question = Answers.question(Field.STATUS, status.get().text());
      throw status
          .get()
          .fault(
              Messages.quote(status.get().text())
                  + " does not say whether the line is "
                  + vocabulary.standingWord
                  + "; use "
                  + context.howToMap(question, vocabulary.standingWord)
                  + " or "
                  + Messages.quote(question + "=cancelled"));
    }
    return word.map(text -> text.toLowerCase(Locale.ROOT));
  }

  private static boolean isYes(String text) {
    return Amounts.mark(text)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Messages.quote(text) + " is not clear; write yes or no"));
  }

  /**
   * A log may say "Pre-empted - no charge" in place of a spot's time, ad or rate, or beside them.
   */
  private static Stream<String> remarks(MappedRow row, Vocabulary vocabulary) {
    return vocabulary.equals(Vocabulary.ORDER)
        ? row.remarks().map(Cell::text)
        : Stream.concat(
                row.remarks(),
                Stream.of(Field.TIME, Field.CREATIVE, Field.RATE)
                    .flatMap(field -> row.get(field).stream()))
            .map(Cell::text)
            .filter(text -> Character.isLetter(text.charAt(0)) && !MAKE_GOOD.matcher(text).find())
            .map(text -> CLAUSE_END.split(text, 2)[0]);
  }
}
