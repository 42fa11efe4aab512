package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.ss.usermodel.FormulaError;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.SheetVisibility;

/** Reads the workbooks of Excel 97 to 2003. */
final class XlsFile {
  /** POI holds all of one, and an empty cell of two bytes takes some sixty. */
  private static final long MEMORY_PER_BYTE = 32;

  private XlsFile() {}

  static List<Tab> read(byte[] content, RowLimits limits, Runnable onComments) throws IOException {
    Allowance.reserve(MEMORY_PER_BYTE * content.length);
    try (HSSFWorkbook book = new HSSFWorkbook(new ByteArrayInputStream(content))) {
      CellText numbers = new CellText(book.getInternalWorkbook().isUsing1904DateWindowing());
      List<Tab> tabs = new ArrayList<>();
      boolean hasComments = false;
      for (org.apache.poi.ss.usermodel.Sheet sheet : book) {
        TabBuilder tab = new TabBuilder(limits);
        for (Row row : sheet) {
          tab.beginRow(row.getRowNum() + 1, row.getZeroHeight());
          for (Cell cell : row) {
            tab.cell(
                cell.getColumnIndex(),
                textOf(cell, numbers),
                book.getFontAt(cell.getCellStyle().getFontIndex()).getStrikeout());
          }
          tab.endRow();
        }
        IntStream.range(0, RowLimits.MAX_COLUMNS)
            .filter(sheet::isColumnHidden)
            .forEach(position -> tab.hideColumns(position, position));
        sheet.getMergedRegions().forEach(tab::merge);
        hasComments |= !sheet.getCellComments().isEmpty();
        tabs.add(
            tab.build(
                tabs.size() + 1,
                sheet.getSheetName(),
                book.getSheetVisibility(tabs.size()) != SheetVisibility.VISIBLE));
      }
      if (hasComments) {
        onComments.run();
      }
      return tabs;
    }
  }

  private static String textOf(Cell cell, CellText numbers) {
    CellStyle style = cell.getCellStyle();
    return switch (cell.getCellType() == CellType.FORMULA
        ? cell.getCachedFormulaResultType()
        : cell.getCellType()) {
      case NUMERIC ->
          numbers.formatRawCellContents(
              cell.getNumericCellValue(), style.getDataFormat(), style.getDataFormatString());
      case BOOLEAN -> cell.getBooleanCellValue() ? "TRUE" : "FALSE";
      case ERROR -> FormulaError.forInt(cell.getErrorCellValue()).getString();
      default -> cell.getStringCellValue();
    };
  }
}
