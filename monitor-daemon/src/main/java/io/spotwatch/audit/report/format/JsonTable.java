package io.spotwatch.audit.report.format;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import io.spotwatch.base.event.Json;
import java.io.IOException;
import java.io.Writer;
import java.time.temporal.Temporal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows as JSON objects keyed by the headers. */
public final class JsonTable implements Table {
  private final Writer out;
  private final JsonGenerator json;
  private final List<SerializedString> names;
  private final boolean isArray;
  private boolean first = true;

  private JsonTable(Writer out, List<String> headers, boolean isArray) {
    this.out = out;
    this.isArray = isArray;
    json = Json.generator(out);
    names = headers.stream().map(SerializedString::new).toList();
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
    json.writeRaw(!isArray ? "" : first ? "\n" : ",\n");
    json.writeStartObject();
    for (int column = 0; column < cells.size(); column++) {
      json.writeFieldName(names.get(column));
      write(cells.get(column));
    }
    json.writeEndObject();
    json.writeRaw(isArray ? "" : "\n");
    json.flush();
    first = false;
  }

  @Override
  public void close() throws IOException {
    out.write(isArray ? "]" : "");
    out.flush();
  }

  /** The common kinds are written directly, since the mapper takes far longer over each. */
  private void write(@Nullable Object cell) throws IOException {
    if (cell instanceof String || cell instanceof Temporal) {
      json.writeString(Table.text(cell));
    } else if (cell instanceof Boolean yes) {
      json.writeBoolean(yes);
    } else if (cell instanceof Double number) {
      json.writeNumber(number);
    } else if (cell instanceof Integer number) {
      json.writeNumber(number);
    } else {
      json.writeObject(cell);
    }
  }
}
