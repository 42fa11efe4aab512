package io.spotwatch.report.format;

import io.spotwatch.event.Json;
import java.io.IOException;
import java.io.Writer;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows as JSON objects keyed by the headers. */
public final class JsonTable implements Table {
  private final Writer out;
  private final List<String> headers;
  private final boolean isArray;
  private boolean first = true;

  private JsonTable(Writer out, List<String> headers, boolean isArray) {
    this.out = out;
    this.headers = headers;
    this.isArray = isArray;
  }

  /** One object a line. */
  public static JsonTable lines(Writer out, List<String> headers) {
    return new JsonTable(out, headers, false);
  }

  /** One array of objects. */
  static JsonTable array(Writer out, List<String> headers) throws IOException {
    out.write("[");
    return new JsonTable(out, headers, true);
  }

  @Override
  public void row(List<? extends @Nullable Object> cells) throws IOException {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int column = 0; column < cells.size(); column++) {
      Object cell = cells.get(column);
      object.put(
          headers.get(column),
          cell instanceof LocalDate || cell instanceof LocalDateTime ? Table.text(cell) : cell);
    }
    out.write(isArray ? (first ? "\n" : ",\n") + Json.write(object) : Json.write(object) + "\n");
    first = false;
  }

  @Override
  public void close() throws IOException {
    out.write(isArray ? "]" : "");
    out.flush();
  }
}
