package io.spotwatch.base.sheet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.concurrent.Budget;
import io.spotwatch.base.concurrent.OverBudgetException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.support.HardSheets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.poi.hssf.record.crypto.Biff8EncryptionKey;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.CellPropertyType;
import org.apache.poi.ss.usermodel.Font;
import org.apache.poi.ss.usermodel.Workbook;
import org.apache.poi.ss.usermodel.WorkbookFactory;
import org.apache.poi.ss.util.CellRangeAddress;
import org.apache.poi.ss.util.CellUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorkbooksTest {
  private static List<Tab> read(byte[] content) {
    return Workbooks.read("buy", content, null, row -> 0, note -> {});
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sharedStrings | HERE         | x                    | 5000000 | a cell is over the limit
          sharedStrings | HERE         | <![CDATA[<]]>        | 500000  | a cell is over the limit
          sheet1        | </row>       | <c><v>1</v></c>      | 500000  | 500 columns
          sheet1        | </sheetData> | <row r="9"><c r="A9"><v>1</v></c></row> | 101000 | 100000 rows
          sheet1        | </sheetData> | <a>                  | 1000    | not a readable workbook
          """)
  void aWorkbookPastALimitIsRefused(String part, String mark, String xml, int times, String reason)
      throws IOException {
    byte[] content = HardSheets.stuffed(part, mark, xml, times);

    assertThatThrownBy(() -> read(content))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void textPastALimitIsRefused() {
    assertThatThrownBy(() -> read(HardSheets.grid(4200, 365)))
        .hasMessageContaining("1500000 cells");
    assertThatThrownBy(() -> read(("a,b\n" + ",".repeat(5_000_000)).getBytes(UTF_8)))
        .hasMessageContaining("row 2: the row is over the limit");
  }

  @Test
  void readingStopsOnceItsMemoryIsUsedUp() {
    byte[] content = HardSheets.plainRows(20_000);

    try (Allowance unused = new Budget(6 << 20, 2, Clock.SYSTEM).admit("desk", () -> false)) {
      assertThatThrownBy(() -> read(content)).isInstanceOf(OverBudgetException.class);
    }
    assertThat(read(content).get(0).rows()).hasSize(20_001);
  }

  private static byte[] saved(boolean isXlsx, Consumer<Workbook> content) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Workbook book = WorkbookFactory.create(isXlsx)) {
      content.accept(book);
      book.write(out);
    }
    return out.toByteArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          46028.756944444 | m/d/yy h:mm           | 2026-01-06 18:10
          46028.756944444 | m/d/yy                | 2026-01-06
          46028           | [$-407]d\\.\\ mmmm\\ yyyy | 2026-01-06
          0.25            | h:mm AM/PM            | 06:00:00
          1.0625          | [h]:mm                | 25:30:00
          450             | [$CHF-807]\\ #,##0.00 | 450
          450             | #,##0 "each day"      | 450
          0.6             | 0%                    | 60%
          1.125           | General               | 1.1250
          0.30000000000000004 | General           | 0.3
          """)
  void aNumberIsReadAsWhatItsFormatMakesOfIt(double value, String format, String text)
      throws IOException {
    for (boolean isXlsx : List.of(true, false)) {
      byte[] content =
          saved(
              isXlsx,
              book -> {
                Cell cell = book.createSheet().createRow(0).createCell(0);
                cell.setCellValue(value);
                CellUtil.setCellStyleProperty(
                    cell, CellPropertyType.DATA_FORMAT, book.createDataFormat().getFormat(format));
              });

      assertThat(read(content).get(0).rows().get(0).cells()).containsExactly(text);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatIsHiddenMergedOrStruckIsKnownInBothFormats(boolean isXlsx) throws IOException {
    List<Tab> tabs =
        read(
            saved(
                isXlsx,
                book -> {
                  var buy = book.createSheet("Buy");
                  CellUtil.createCell(buy.createRow(0), 0, "Ö3");
                  CellUtil.createCell(buy.createRow(1), 2, "hidden").getRow().setZeroHeight(true);
                  Font struck = book.createFont();
                  struck.setStrikeout(true);
                  CellUtil.setFont(CellUtil.createCell(buy.createRow(4), 1, "struck"), struck);
                  buy.addMergedRegion(CellRangeAddress.valueOf("A1:A2"));
                  buy.setColumnHidden(2, true);
                  book.createSheet("Old");
                  book.setSheetHidden(1, true);
                }));

    assertThat(tabs)
        .extracting(Tab::name, Tab::hidden)
        .containsExactly(tuple("Buy", false), tuple("Old", true));
    assertThat(tabs.get(0).rows())
        .containsExactly(
            new Sheet.Row(1, List.of("Ö3")),
            new Sheet.Row(2, List.of("Ö3", "", "hidden")),
            new Sheet.Row(5, List.of("", "struck")));
    assertThat(tabs.get(0).markup())
        .isEqualTo(
            new Tab.Markup(
                Set.of(2),
                Set.of(5),
                Set.of(new Tab.Place(5, 1)),
                Set.of(2),
                Set.of(new Tab.Place(2, 0)),
                Set.of()));
  }

  @Test
  void aWorkbookWithAPasswordIsCalledThat() throws IOException {
    Biff8EncryptionKey.setCurrentUserPassword("secret");
    byte[] content = saved(false, book -> book.createSheet());
    Biff8EncryptionKey.setCurrentUserPassword(null);

    assertThatThrownBy(() -> read(content))
        .hasMessage("buy: the workbook has a password; save it with none");
  }

  @ParameterizedTest
  @ValueSource(strings = {",", ";", "\t", "|"})
  void theSeparatorIsTheOneThatMakesTheHeadersWhateverStandsAboveAndInTheCells(String separator) {
    String text =
        "Order for Acme, Inc., Q1\n\nstation#isci\nWXAA#\"A, B; C|D\"\n".replace("#", separator);

    Tab tab =
        Workbooks.read(
                "buy",
                text.getBytes(UTF_8),
                null,
                row -> row.cells().contains("isci") ? 2 : 0,
                note -> {})
            .get(0);

    assertThat(tab.rows().get(2)).isEqualTo(new Sheet.Row(4, List.of("WXAA", "A, B; C|D")));
  }
}
