package io.spotwatch.audit.table.propose;

import io.spotwatch.audit.cell.SheetFault;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.FileKind;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.base.sheet.Tab;
import io.spotwatch.base.sheet.Workbooks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A file of tables, which is read in two steps: a mapping is proposed, and then it is applied. */
public final class TableFile {
  public static final int MAX_BYTES = 10 << 20;

  /** Enough to know a layout by. */
  private static final int GLANCED_ROWS = 500;

  /** What a mapping gave. With a fault, there are no items. */
  public record Applied<T>(List<T> items, Reading reading) {}

  private final String name;
  private final List<Tab> tabs;
  private final List<String> notes;
  private final Answers given;
  private ReadingContext context;

  public TableFile(String name, List<Tab> tabs, List<String> notes, ReadingContext context) {
    this.name = name;
    this.tabs = tabs;
    this.notes = new ArrayList<>(notes);
    this.context = context;
    given = context.answers();
  }

  /**
   * Opens CSV, xlsx or xls.
   *
   * @throws InputException if it is none of them
   */
  public static TableFile of(String name, byte[] content, ReadingContext context) {
    FileKind.of(content)
        .ifPresent(
            kind -> {
              throw kind.refusal(name);
            });
    List<String> notes = new ArrayList<>();
    return new TableFile(
        name,
        Workbooks.read(
            name,
            content,
            context.conventions().codePage(),
            new HeaderRows(context)::knownHeaders,
            notes::add),
        notes,
        context);
  }

  /** All that it is read under, given or recalled. */
  public Answers answers() {
    return context.answers();
  }

  /** Adds what was answered for its sender's earlier files. */
  public TableFile recalling(Senders senders) {
    Answers recalled = senders.recall(glance(), name, given);
    if (!recalled.isEmpty()) {
      notes.add(
          0, "as for an earlier sheet with these headers: " + String.join(", ", recalled.format()));
      context = context.with(recalled.and(given));
    }
    return this;
  }

  public void rememberIn(Senders senders) throws IOException {
    if (!given.isEmpty()) {
      senders.remember(glance(), name, given);
    }
  }

  /** Reads as much as it can, so that even a file with a fault shows its columns. */
  public <T> Applied<T> read(Function<Mapping, List<T>> apply) {
    Mapping mapping = new Mapping(context);
    notes.forEach(mapping.notes::add);
    try {
      new Proposer(mapping, name).read(tabs);
      List<T> items = apply.apply(mapping);
      return new Applied<>(items, mapping.reading(null));
    } catch (SheetFault fault) {
      boolean hasPlace = String.valueOf(fault.getMessage()).matches("(?s)(tab|cell|row|column) .*");
      return new Applied<>(
          List.of(), mapping.reading(name + (hasPlace ? ", " : ": ") + fault.getMessage()));
    }
  }

  private Mapping glance() {
    Mapping mapping = new Mapping(context.with(Answers.NONE));
    try {
      new Proposer(mapping, "")
          .read(
              tabs.stream()
                  .map(tab -> tab.withRows(tab.rows().stream().limit(GLANCED_ROWS).toList()))
                  .toList());
    } catch (SheetFault unanswered) {
      // The headers that were found by then are enough.
    }
    return mapping;
  }
}
