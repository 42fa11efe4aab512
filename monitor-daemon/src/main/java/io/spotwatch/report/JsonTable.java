package io.spotwatch.report;

import java.io.IOException;
import io.spotwatch.event.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import java.io.Writer;
/** Rows as JSON objects keyed by the headers, with empty cells left out. */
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
      object.put(headers.get(column), cells.get(column));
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
