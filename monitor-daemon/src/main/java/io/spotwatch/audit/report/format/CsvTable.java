package io.spotwatch.audit.report.format;

import io.spotwatch.base.sheet.Formulas;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/** RFC 4180 CSV that is safe to open in a spreadsheet. */
public final class CsvTable implements Table {
  private final CSVPrinter printer;

  public CsvTable(Writer out, List<String> headers) throws IOException {
    printer = new CSVPrinter(out, CSVFormat.RFC4180);
    row(headers);
  }

  @Override
  public void row(List<? extends @Nullable Object> cells) throws IOException {
    for (Object cell : cells) {
      printer.print(
          cell instanceof String text
              ? Formulas.escape(text)
              : cell == null ? null : Table.text(cell));
    }
    printer.println();
  }

  @Override
  public void close() throws IOException {
    printer.flush();
  }
}
