package io.spotwatch.audit.report.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns of a table of things: each has a header and knows its cell. */
public final class Columns<T> {
  private final Map<String, Function<T, ? extends @Nullable Object>> cells = new LinkedHashMap<>();

  public Columns<T> add(String header, Function<T, ? extends @Nullable Object> cell) {
    cells.put(header, cell);
    return this;
  }

  /** Just these columns, in this order. */
  public Columns<T> only(String... headers) {
    Columns<T> fewer = new Columns<>();
    Stream.of(headers)
        .forEach(header -> fewer.add(header, Objects.requireNonNull(cells.get(header))));
    return fewer;
  }

  /**
   * Begins a table, and sends what is written so far, since its first row may be long in coming.
   */
  public Table open(Document document, String key, String title) throws IOException {
    Table table = document.table(key, title, List.copyOf(cells.keySet()));
    document.flush();
    return table;
  }

  public List<String> headers() {
    return List.copyOf(cells.keySet());
  }

  public List<@Nullable Object> of(T thing) {
    List<@Nullable Object> row = new ArrayList<>(cells.size());
    cells.values().forEach(cell -> row.add(cell.apply(thing)));
    return row;
  }

  public void write(Document document, String key, String title, Iterable<T> things)
      throws IOException {
    try (Table table = open(document, key, title)) {
      for (T thing : things) {
        table.row(of(thing));
      }
    }
  }
}
