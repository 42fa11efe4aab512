package io.spotwatch.audit.report.format;

import java.io.IOException;
import java.util.List;

/** The notes at the end of a report: what was not understood, not known or assumed. */
public final class NoteTable {
  private NoteTable() {}

  /** Notes can quote anyone's cells and files, so a client is told only how many there are. */
  public static List<String> forClient(List<String> notes) {
    return notes.isEmpty()
        ? List.of()
        : List.of("notes on how this sheet was read, which only staff can see: " + notes.size());
  }

  /** CSV has no room for notes, and beside a table they go to standard error. */
  public static void write(Document document, DocumentFormat format, List<String> notes)
      throws IOException {
    if (format == DocumentFormat.JSON
        || (!notes.isEmpty() && format != DocumentFormat.CSV && format != DocumentFormat.TABLE)) {
      new Columns<String>().add("note", note -> note).write(document, "notes", "Notes", notes);
    }
  }
}
