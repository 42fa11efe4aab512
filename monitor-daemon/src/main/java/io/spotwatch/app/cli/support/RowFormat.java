package io.spotwatch.app.cli.support;

import io.spotwatch.audit.report.format.CsvTable;
import io.spotwatch.audit.report.format.JsonTable;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.audit.report.format.TextTable;
import java.io.IOException;
import java.util.List;

/** How a command prints rows. */
public enum RowFormat {
  TABLE,
  JSONL,
  CSV;

  /** Begins a table on standard output. */
  public Table open(List<String> headers) throws IOException {
    return switch (this) {
      case TABLE -> new TextTable(Terminal.results(), headers);
      case JSONL -> JsonTable.lines(Terminal.results(), headers);
      case CSV -> new CsvTable(Terminal.results(), headers);
    };
  }
}
