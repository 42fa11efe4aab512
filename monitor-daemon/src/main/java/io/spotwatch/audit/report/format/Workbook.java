package io.spotwatch.audit.report.format;

import java.io.IOException;
import java.io.OutputStream;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import org.dhatim.fastexcel.Worksheet;
import org.jspecify.annotations.Nullable;

/** An xlsx file with a sheet for each table. Text is stored as text, so it is never a formula. */
final class Workbook implements Document {
  private static final int MAX_ROWS = 1_048_576;
  private static final int FLUSH_ROWS = 500;
  private static final int MAX_CELL_LENGTH = 32_767;

  private final OutputStream out;
  private final org.dhatim.fastexcel.Workbook workbook;

  Workbook(OutputStream out) {
    this.out = out;
    workbook = new org.dhatim.fastexcel.Workbook(out, "Spotwatch", "1.0");
  }

  @Override
  public Table table(String key, String title, List<String> headers) throws IOException {
    Sheets sheets = new Sheets(title, headers);
    sheets.sheet.flush();
    return sheets;
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    workbook.finish();
    out.flush();
  }

  /** A table, which goes on in another sheet when one is full. */
  private final class Sheets implements Table {
    private final String title;
    private final List<String> headers;
    private Worksheet sheet;
    private int row = 1;

    Sheets(String title, List<String> headers) {
      this.title = title;
      this.headers = headers;
      sheet = newSheet(title, headers);
    }

    @Override
    public void row(List<? extends @Nullable Object> cells) throws IOException {
      if (row == MAX_ROWS) {
        sheet.finish();
        sheet = newSheet(title, headers);
        row = 1;
      }
      for (int column = 0; column < cells.size(); column++) {
        put(column, cells.get(column));
      }
      if (++row % FLUSH_ROWS == 0) {
        sheet.flush();
      }
    }

    @Override
    public void close() throws IOException {
      sheet.finish();
    }

    private void put(int column, @Nullable Object cell) {
      if (cell instanceof Number number) {
        sheet.value(row, column, number);
      } else if (cell instanceof Boolean truth) {
        sheet.value(row, column, truth);
      } else if (cell instanceof LocalDateTime time) {
        sheet.value(row, column, time);
        sheet.style(row, column).format("yyyy-mm-dd hh:mm:ss").set();
      } else if (cell instanceof LocalDate day) {
        sheet.value(row, column, day);
        sheet.style(row, column).format("yyyy-mm-dd").set();
      } else if (cell != null) {
        String text = Table.text(cell);
        // Inline strings keep the shared-string table from growing in memory.
        sheet.inlineString(
            row, column, text.substring(0, Math.min(text.length(), MAX_CELL_LENGTH)));
      }
    }
  }

  private Worksheet newSheet(String title, List<String> headers) {
    Worksheet sheet = workbook.newWorksheet(title);
    sheet.freezePane(0, 1);
    for (int column = 0; column < headers.size(); column++) {
      String header = headers.get(column);
      sheet.width(
          column,
          header.matches("start|end|.*Time|.*Id|id|advertiser|remarks|reason|window") ? 25 : 14);
      sheet.inlineString(0, column, header);
      sheet.style(0, column).bold().set();
    }
    return sheet;
  }
}
