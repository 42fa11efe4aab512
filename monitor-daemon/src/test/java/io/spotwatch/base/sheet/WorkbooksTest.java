package io.spotwatch.base.sheet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.concurrent.Budget;
import io.spotwatch.base.concurrent.OverBudgetException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.support.HardSheets;
import io.spotwatch.support.Orders;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.List;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
          sheet1        | </row>       | <c><v>1</v></c>      | 500000  | a cell is over the limit
          sheet1        | </sheetData> | <row r="9"><c r="A9"><v>1</v></c></row> | 51000 | 50000 rows
          sheet1        | </sheetData> | <a>                  | 1000    | not a readable xlsx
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

  @Test
  void aDateKeepsTheTimeThatItsCellShows() throws IOException {
    List<String> formats = List.of("m/d/yy h:mm", "m/d/yy");
    byte[] content =
        Orders.workbook(
            book -> {
              Worksheet tab = book.newWorksheet("Buy");
              for (int column = 0; column < formats.size(); column++) {
                tab.value(0, column, LocalDateTime.parse("2026-01-06T18:10"));
                tab.style(0, column).format(formats.get(column)).set();
              }
            });

    assertThat(read(content).get(0).rows().get(0).cells())
        .containsExactly("2026-01-06 18:10", "2026-01-06");
  }
}
