package io.spotwatch.cli;

import io.spotwatch.report.CsvTable;
import io.spotwatch.report.JsonTable;
import io.spotwatch.report.Table;
import io.spotwatch.report.TextTable;
import java.io.IOException;
import java.util.List;

/** How a command prints rows. */
enum RowFormat {
  TABLE,
  JSONL,
  CSV;

  /** Begins a table on standard output. */
  Table open(List<String> headers) throws IOException {
    return switch (this) {
      case TABLE -> new TextTable(Main.results(), headers);
      case JSONL -> JsonTable.lines(Main.results(), headers);
      case CSV -> new CsvTable(Main.results(), headers);
    };
  }
}
