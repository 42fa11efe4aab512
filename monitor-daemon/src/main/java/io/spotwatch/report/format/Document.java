package io.spotwatch.report.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;

/** One or more tables in one file, written as they come. */
public interface Document extends Closeable {
  /** The forms that a document can take. */
  enum Format {
    TABLE("text/plain; charset=utf-8", "txt"),
    CSV("text/csv; charset=utf-8", "csv"),
    JSON("application/json", "json"),
    XLSX("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"),
    HTML("text/html; charset=utf-8", "html");

    public final String mediaType;
    public final String extension;

    Format(String mediaType, String extension) {
      this.mediaType = mediaType;
      this.extension = extension;
    }

    /** Begins a document. Closing it flushes {@code out} and leaves that open. */
    public Document open(OutputStream out, String title, String subtitle) throws IOException {
      Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
      return switch (this) {
        case TABLE -> new PlainDocuments.Text(text, title, subtitle);
        case CSV -> new PlainDocuments.Csv(text);
        case JSON -> new PlainDocuments.JsonObject(text);
        case XLSX -> new Workbook(out);
        case HTML -> new PrintablePage(text, title, subtitle);
      };
    }

    /** True for formats that people read, which put totals first and have fewer columns. */
    public boolean isForReading() {
      return this == TABLE || this == HTML;
    }
  }

  /** Begins a table, which must be closed before the next. {@code key} names it in JSON. */
  Table table(String key, String title, List<String> headers) throws IOException;
}
