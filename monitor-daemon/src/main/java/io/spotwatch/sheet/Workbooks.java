package io.spotwatch.sheet;

import io.spotwatch.io.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Reads a table from CSV or xlsx, whichever the content is. */
public final class Workbooks {
  private static final long MAX_UNPACKED_BYTES = 100 << 20;
  private static final int MAX_ROWS = 50_000;
  private static final int MAX_COLUMNS = 256;

  private Workbooks() {}

  /** Of a workbook's sheets, takes the first with the most known columns. */
  public static Sheet read(
      String name, byte[] content, @Nullable Charset codePage, Sheet.Columns known) {
    String head = HexFormat.of().formatHex(content, 0, Math.min(4, content.length));
    if (head.equals("d0cf11e0")) {
      throw new InputException(
          name
              + ": this is an old .xls file or has a password; save it as xlsx or CSV, with no password");
    }
    if (!head.equals("504b0304")) {
      return Sheet.ofText(name, content, codePage, known);
    }
    try {
      refuseIfHuge(name, content);
      try (ReadableWorkbook workbook =
          new ReadableWorkbook(new ByteArrayInputStream(content), new ReadingOptions(true, true))) {
        return workbook
            .getSheets()
            .map(sheet -> Sheet.ofRows(name, rows(name, sheet), known))
            .max(Comparator.comparingInt(sheet -> sheet.columns().size()))
            .orElseThrow();
      }
    } catch (InputException explained) {
      throw explained;
    } catch (IOException | RuntimeException damaged) {
      throw new InputException(
          name + ": this is not a readable xlsx workbook; save it again as xlsx or CSV", damaged);
    }
  }

  private static void refuseIfHuge(String name, byte[] content) throws IOException {
    long unpacked = 0;
    byte[] buffer = new byte[64 * 1024];
    try (ZipFile zip = ZipFile.builder().setByteArray(content).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        try (InputStream part = zip.getInputStream(entry)) {
          for (int count = part.read(buffer);
              count >= 0 && unpacked <= MAX_UNPACKED_BYTES;
              count = part.read(buffer)) {
            unpacked += count;
          }
        }
      }
    }
    if (unpacked > MAX_UNPACKED_BYTES) {
      throw new InputException(
          name + ": unpacked, the workbook is over the limit of 100 MB; save the orders alone");
    }
  }

  private static List<Sheet.Row> rows(String name, org.dhatim.fastexcel.reader.Sheet sheet) {
    try (Stream<Row> rows = sheet.openStream()) {
      List<Sheet.Row> read =
          rows.map(
                  row ->
                      new Sheet.Row(
                          row.getRowNum(),
                          row.stream().limit(MAX_COLUMNS).map(Workbooks::text).toList()))
              .filter(row -> !row.isEmpty())
              .limit(MAX_ROWS + 1)
              .toList();
      if (read.size() > MAX_ROWS) {
        throw new InputException(
            name + ": there are more rows than the limit of " + MAX_ROWS + "; split the workbook");
      }
      return read;
    } catch (IOException damaged) {
      throw new UncheckedIOException(damaged);
    }
  }

  /** A cell as text that can be read only one way. */
  private static String text(@Nullable Cell cell) {
    if (cell == null || !(cell.getValue() instanceof BigDecimal number)) {
      return cell == null ? "" : cell.getText();
    }
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String pattern =
        Objects.requireNonNullElse(cell.getDataFormatString(), "")
            .replaceAll("\"[^\"]*\"|\\[[^hH\\]]*]|\\\\.", "")
            .toLowerCase(Locale.ROOT);
    boolean isMoment =
        (id >= 14 && id <= 22) || (id >= 45 && id <= 47) || pattern.matches(".*([ydh]|mm).*");
    if (isMoment && number.doubleValue() >= 2) {
      return cell.getType() == CellType.NUMBER
          ? cell.asDate().toLocalDate().toString()
          : number.toPlainString();
    }
    if (isMoment) {
      Duration time = Duration.ofSeconds(Math.round(number.doubleValue() * 86_400));
      return String.format(
          Locale.ROOT,
          "%02d:%02d:%02d",
          time.toHours(),
          time.toMinutesPart(),
          time.toSecondsPart());
    }
    return Math.abs(number.scale()) > 30
        ? number.toString()
        : number.stripTrailingZeros().toPlainString();
  }
}
