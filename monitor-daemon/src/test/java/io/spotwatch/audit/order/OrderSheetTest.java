package io.spotwatch.audit.order;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Dates;
import io.spotwatch.support.Orders;
import io.spotwatch.support.SampleStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OrderSheetTest {
  private static final String CLEAN =
      SampleStore.HEADER + "1,Ö3,ACME1,2026-01-19,2026-02-01,Mon-Fri,06:00,18:00,3,week,15m\n";
  private static final String LINE =
      "1 Ö3 ACME1 2026-01-19..2026-02-01 Mon-Fri 06:00-18:00 3 a week = 6, PT15M";

  private static List<String> read(byte[] content, Dates.Order order) {
    return Orders.read(
            "orders", content, Orders.context(ReportSettings.DEFAULT, KnownNames.UNCHECKED, order))
        .orThrow()
        .lines()
        .stream()
        .map(line -> line.line() + " " + OrderLayoutsTest.describe(line) + ", " + line.separation())
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          line,channel,creative,startDate | Line #,Station,ISCI,Start Date
          creative                        | Ad-ID
          count                           | SPOTS
          06:00,18:00                     | 6a,6p
          06:00,18:00                     | 6:00 AM,6:00:00 p.m.
          06:00,18:00                     | 0600,17:59
          2026-01-19,2026-02-01           | 19.01.2026,01.02.2026
          2026-01-19,2026-02-01           | 1/19/26,2/1/26
          2026-01-19,2026-02-01           | 19/01/2026,01/02/2026
          2026-01-19,2026-02-01           | "Jan 19, 2026",1 Feb 2026
          Mon-Fri                         | MTWTF--
          Mon-Fri                         | M–F
          Mon-Fri                         | MTuWThF
          Mon-Fri                         | "Mon, Tue, Wed to Fri"
          3,week,15m                      | 3.0,Per Week,0:15
          """)
  void anySpellingGivesTheSameLine(String clean, String other) {
    assertThat(read(CLEAN.replace(clean, other).getBytes(UTF_8), null)).containsExactly(LINE);
  }

  @ParameterizedTest
  @CsvSource({"Pre-empted", "Preemptions:", "Bumped spots", "On hold", "Did not air"})
  void aHeadingOverLinesThatAreNotToAirStopsTheSheet(String heading) {
    assertThat(Orders.read(CLEAN + "\n" + heading + "\n" + CLEAN).fault())
        .contains(heading, "may cancel the lines below it");
  }

  @Test
  void aCountThatMayBeForADayOrTheFlightIsAskedAbout() {
    assertThat(
            Orders.read(
                    "channel,creative,startDate,endDate,time,count\nWXAA-FM,AD100,2026-01-19,2026-01-20,6a-10a,5")
                .fault())
        .contains("is for a day, a week or the flight");
  }

  @Test
  void aDotThatCouldBeADecimalPointIsNoted() {
    String sheet = "station,isci,date,time,spots,rate\nWXAA-FM,AD100,2026-01-19,6a-10a,1,";

    assertThat(Orders.read(sheet + "$1.250").notes())
        .anyMatch(note -> note.contains("mark thousands"));
    assertThat(Orders.read(sheet + "1.25").notes())
        .noneMatch(note -> note.contains("mark thousands"));
  }

  @Test
  void aTitleEmptyRowsATotalSemicolonsAndACodePageChangeNothing() {
    String sheet =
        "Order 4711, for Müller;;\r\n;;\r\n"
            + CLEAN.replace(',', ';').replace("\n", "\r\n;;;\r\n")
            + "Total;;;;;;;;3\r\n";

    assertThat(read(sheet.getBytes(Charset.forName("windows-1252")), null)).containsExactly(LINE);
  }

  @Test
  void aWorkbookWithRealDateAndTimeCellsGivesTheSameLine() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (org.dhatim.fastexcel.Workbook workbook =
        new org.dhatim.fastexcel.Workbook(out, "test", "1.0")) {
      workbook.newWorksheet("Cover").value(0, 0, "Dear station");
      org.dhatim.fastexcel.Worksheet sheet = workbook.newWorksheet("Orders");
      List<String> headers =
          List.of(
              "Line",
              "Station",
              "ISCI",
              "Start date",
              "End date",
              "Days",
              "From",
              "To",
              "Spots per week",
              "Separation");
      List<Object> cells = List.of(1, "Ö3", "ACME1", 46_041, 46_054, "M-F", 0.25, 0.75, 3, 15);
      Map<Integer, String> formats =
          Map.of(3, "m/d/yy", 4, "dd.mm.yyyy", 6, "h:mm AM/PM", 7, "[h]:mm");
      for (int column = 0; column < headers.size(); column++) {
        sheet.value(2, column + 1, headers.get(column));
        if (cells.get(column) instanceof Number number) {
          sheet.value(4, column + 1, number);
          sheet.style(4, column + 1).format(formats.getOrDefault(column, "General")).set();
        } else {
          sheet.value(4, column + 1, cells.get(column).toString());
        }
      }
    }

    assertThat(read(out.toByteArray(), null)).containsExactly(LINE);
  }

  @Test
  void aDateThatReadsTwoWaysNamesItsCellAndTheOption() {
    byte[] sheet = CLEAN.replace("2026-01-19,2026-02-01", "01/02/2026,03/04/2026").getBytes(UTF_8);

    assertThatThrownBy(() -> read(sheet, null))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("orders, cell D2", "01/02/2026", "--date-order");
    assertThat(read(sheet, Dates.Order.DMY).get(0)).contains("2026-02-01..2026-04-03");
    assertThat(read(sheet, Dates.Order.MDY).get(0)).contains("2026-01-02..2026-03-04");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          channel    | where      | there is no "channel" column
          2026-02-01 | 2026-02-30 | cell E2 (endDate): "2026-02-30" is not a date in the calendar
          2026-02-01 | 2025-02-01 | it must end after it starts
          Mon-Fri    | T          | cell F2 (days): "T" is not a clear set of days
          18:00      | 13p        | cell H2 (to): "13p" is not a time of day
          3,week     | many,week  | is not a count
          week       | month      | write day, week or flight
          ACME1      | "ACME1     | a quotation mark is never closed
          ACME1      | A,B        | more cells than headers
          """)
  void aBadCellIsNamedWithItsRemedy(String clean, String bad, String message) {
    assertThatThrownBy(() -> read(CLEAN.replace(clean, bad).getBytes(UTF_8), null))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
