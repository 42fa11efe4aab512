package io.spotwatch.audit.report.format;

import io.spotwatch.base.event.Json;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The documents that are little more than their tables. */
final class PlainDocuments {
  private PlainDocuments() {}

  /** Tables for a terminal, each under its title. */
  static final class Text implements Document {
    private final Writer out;

    Text(Writer out, String title, String subtitle) throws IOException {
      this.out = out;
      out.write(title + ": " + subtitle.replaceAll("\\p{Cc}", " ") + "\n");
    }

    @Override
    public Table table(String key, String title, List<String> headers) throws IOException {
      out.write("\n" + title + "\n");
      return new TextTable(out, headers);
    }

    @Override
    public void flush() throws IOException {
      out.flush();
    }

    @Override
    public void close() throws IOException {
      out.flush();
    }
  }

  /** CSV holds one table, so its writer is asked for only one. */
  record Csv(Writer out) implements Document {
    @Override
    public Table table(String key, String title, List<String> headers) throws IOException {
      return new CsvTable(out, headers);
    }

    @Override
    public void flush() throws IOException {
      out.flush();
    }

    @Override
    public void close() throws IOException {
      out.flush();
    }
  }

  /** One object, with an array for each table. */
  static final class JsonObject implements Document {
    private final Writer out;
    private String separator = "{";

    JsonObject(Writer out) {
      this.out = out;
    }

    @Override
    public Table table(String key, String title, List<String> headers) throws IOException {
      out.write(separator + Json.write(key) + ":");
      separator = ",\n";
      return JsonTable.array(out, headers);
    }

    @Override
    public void flush() throws IOException {
      out.flush();
    }

    @Override
    public void close() throws IOException {
      out.write("}\n");
      out.flush();
    }
  }
}
