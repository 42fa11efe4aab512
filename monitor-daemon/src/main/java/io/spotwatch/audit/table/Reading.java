package io.spotwatch.audit.table;

import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.NoteTable;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * How a file was understood.
 *
 * @param notes all that was left out, assumed or not known
 * @param fault why the file cannot be used; null if it can
 */
public record Reading(
    List<ColumnUse> columns, List<Value> values, List<String> notes, @Nullable String fault) {
  public static final Reading NONE = new Reading(List.of(), List.of(), List.of(), null);

  /**
   * What was made of a column, or of a status that is not known.
   *
   * @param readAs a field's name, a weekday, "period" or "window"; null if it was not used
   */
  public record ColumnUse(String header, String example, @Nullable String readAs) {}

  /** Something that holds for many rows, and where that comes from. */
  public record Value(String field, String value, String source) {}

  public Reading withNotes(Stream<String> more) {
    return new Reading(columns, values, Stream.concat(notes.stream(), more).toList(), fault);
  }

  /**
   * Notes and unused columns can name anyone, so a limited reader is told only that there are
   * notes.
   */
  public Reading forClient() {
    return new Reading(List.of(), List.of(), NoteTable.forClient(notes), null);
  }

  /**
   * Stops at a fault.
   *
   * @throws InputException with it
   */
  public void requireUsable() {
    if (fault != null) {
      throw new InputException(fault);
    }
  }

  /** The tables that follow the rows of a preview. CSV has no room for them. */
  public void write(
      Document document, DocumentFormat format, Vocabulary vocabulary, IOConsumer<Document> more)
      throws IOException {
    if (format != DocumentFormat.CSV) {
      new Columns<ColumnUse>()
          .add("header", ColumnUse::header)
          .add("example", ColumnUse::example)
          .add("readAs", ColumnUse::readAs)
          .write(document, "columns", "Columns", columns);
      new Columns<Value>()
          .add("field", Value::field)
          .add("value", Value::value)
          .add("source", Value::source)
          .write(document, "values", "Values outside the columns", values);
      more.accept(document);
    }
    NoteTable.write(document, format, notes);
    if (format == DocumentFormat.JSON) {
      new Columns<String>()
          .add("message", message -> message)
          .write(document, "faults", "Faults", Stream.ofNullable(fault).toList());
      new Columns<Field>()
          .add("name", Field::toString)
          .write(
              document,
              "fields",
              "Fields",
              Stream.concat(vocabulary.fields().stream(), Stream.of(Field.IGNORE)).toList());
    }
  }
}
