package io.spotwatch.audit.order;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audit.cell.Window;
import io.spotwatch.support.Orders;
import java.io.IOException;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.dhatim.fastexcel.VisibilityState;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each case is a sheet, with ~ for the end of a row and | between cells, and what it buys or why it
 * is refused.
 */
class OrderLayoutsTest {
  private static final String WEEK = "Station: WXAA-FM~ISCI: AD100~Flight: 1/18/27 - 1/24/27~";
  private static final String HEADER = "Station|ISCI|Start Date|End Date|Days|Time|Spots/Week";
  private static final String ROW = "|2027-01-18|2027-01-24|M-F|6a-10a|5";

  static String describe(OrderLine line) {
    Schedule schedule = line.schedule();
    return line.channel()
        + " "
        + String.join("+", line.creativeIds())
        + " "
        + schedule.startDate()
        + ".."
        + schedule.endDate()
        + " "
        + schedule.describeDays()
        + " "
        + line.windows().stream().map(Window::toString).collect(Collectors.joining("+"))
        + " "
        + schedule.describeCounts()
        + " = "
        + schedule.units();
  }

  private static Order read(String sheet) {
    return Orders.read(sheet.replace("WEEK~", WEEK).replace('~', '\n').replace('|', '\t'));
  }

  private static List<String> lines(Order order) {
    return order.orThrow().lines().stream().map(OrderLayoutsTest::describe).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      WEEK~Air Time|Spots/Day~3-7p|1 => Mon-Sun 15:00-19:00 1 a day = 7
      WEEK~Time|Spots/Wk~M-F 10-3p|5 => Mon-Fri 10:00-15:00 5 a week = 5
      WEEK~Time|Spots/Wk~Sa/Su 7p-mid|5 => Sat, Sun 19:00-24:00
      WEEK~Time|Spots/Wk~AM Drive (530a-9a)|5 => 05:30-09:00
      WEEK~Time|Spots/Wk~6a-10a, 3p-7p|5 => 06:00-10:00+15:00-19:00
      WEEK~Time|Spots/Wk~12a-12a|1 => 00:00-24:00 (24 h)
      WEEK~Time|Spots/Wk~6a-6a|1 => 06:00-06:00 (24 h)
      WEEK~Time|Spots/Wk~08:15|1 => 08:15-08:16
      WEEK~Time|Spots/Wk~8:15:03 AM|1 => 08:15-08:16
      WEEK~Time|Spots/Wk~M-Sa 8p-10p/Su 7p-10p|2 => Mon-Sun Mon-Sat 20:00-22:00+Sun 19:00-22:00 2 a week = 2
      WEEK~Day Part/Program|Spots/Wk~Talk ROS|2 => 00:00-24:00 (24 h)
      Station|ISCI|Flight|Time|Spots|[1/18]|[1/25]~WXAA-FM|AD100|1/18/27-1/31/27|6a-10a|5|0|5 => 2027-01-25..2027-01-31 Mon-Sun 06:00-10:00 5 in all = 5
      Station|Brdcast Week|Aired Ad-ID|Air Date|Air Time~WXAA-FM|2027-01-18|AD100|2027-01-20|7:12 PM => AD100 2027-01-20..2027-01-20
      WEEK~Daypart|Spots/Wk~ROS|5 => 00:00-24:00 (24 h)
      WEEK~Daypart|Spots/Wk~PM Drive|5 => 15:00-19:00
      WEEK~Daypart|Spots/Wk~Morning|5~Morning = M-F 5-9a => Mon-Fri 05:00-09:00
      WEEK~Start|End|Days|Spots/Wk~0600A|1200N|M-W-F--|3 => Mon, Wed, Fri 06:00-12:00
      WEEK~Time|M|T|W|T|F|S|S|Total~6a-10a||||2|1|||3 => Thu, Fri 06:00-10:00 2 each Thu; 1 each Fri = 3
      WEEK~Time|M|T|W|T|F|S|S|Spots/Wk~6a-10a|X||X|||||7 => Mon, Wed 06:00-10:00 7 a week = 7
      WEEK~Time|Days|Spots|Rate|Total~6a-10a|M-F|10|$50|$500 => 10 in all = 10
      WEEK~Time|Days|Spots|Rate|Total~6a-10a|M-F|2|$50|$500 => 2 a day = 10
      WEEK~Time|Days|Spots~6a-10a|M-F|10~Total||10 => 10 in all = 10
      WEEK~Time|Spots|Per~6a-10a|10|flight => 10 in all = 10
      WEEK~Time|Spots~6a-10a|3x/day => 3 a day = 21
      WEEK~Time|Spots/Day|Hiatus~6a-10a|1|1/19, 1/21-1/22 => 3 days skipped = 4
      WEEK~Days|6a-10a|10a-3p|3p-7p|Total Spots~M-F||4||4 => 10:00-15:00 4 in all = 4
      Station|ISCI|Days|Time|12/28|1/4|1/11|Total~WXAA-FM|AD100|M-F|6a-10a|5||4|9 => 2026-12-28..2027-01-17 Mon-Fri 06:00-10:00 5 from 2026-12-28; 4 from 2027-01-11 = 9
      Station|ISCI|Time|1/2|8/2~WXAA-FM|AD100|6a-10a|5|4 => 5 from 2027-02-01; 4 from 2027-02-08
      |||January|||Feb~Station|ISCI|Time|28|4|11|1~WXAA-FM|AD100|6a-10a|1|2||3 => 1 from 2026-12-28; 2 from 2027-01-04; 3 from 2027-02-01
      Station|ISCI|Time|Mon 1/18|Tue 1/19~WXAA-FM|AD100|6a-10a|1|2 => 1 on 2027-01-18; 2 on 2027-01-19
      Station|ISCI|Time|KW 53|KW 1~WXAA-FM|AD100|6a-10a|1|2 => 1 from 2026-12-28; 2 from 2027-01-04
      Station|ISCI|Start Date|Time|Wk 1|Wk 2~WXAA-FM|AD100|2027-01-18|6a-10a|1|2 => 1 from 2027-01-18; 2 from 2027-01-25
      Station|ISCI|Flight|Time|Spots/Day~WXAA-FM|AD100|Jan 18-20|6a-10a|1 => 2027-01-18..2027-01-20
      Station|ISCI|Flight|Time|Spots/Day~WXAA-FM|AD100|18.-20.01.2027|6a-10a|1 => 2027-01-18..2027-01-20
      Station|ISCI|Dates|Time|N/W~WXAA-FM|AD100|JAN18-2W|6a-10a|3 => 2027-01-18..2027-01-31 Mon-Sun 06:00-10:00 3 a week = 6
      Station|ISCI|Start Date|Weeks|Time|Spots/Wk~WXAA-FM|AD100|2027-01-20|2|6a-10a|3 => 2027-01-20..2027-02-02 Mon-Sun 06:00-10:00 3 a week = 6
      Station|Band|ISCI|Date|Time~wxaa|F|ad100|1/18/27|7:20 AM => WXAA-FM AD100 2027-01-18..2027-01-18 Mon 07:20-07:21 1 a day = 1
      Who|What|Date|Time|Spots~WXAA FM|AD100 - Spring|1/18/27|6a-10a|2 => WXAA-FM AD100 2027-01-18
      Station|ISCI|Flight||Time|Spots~||Start|End||Per week~WXAA-FM|AD100|1/18/27|1/31/27|6a-10a|2 => 2 a week = 4
      WEEK~Line|Time|Spots|Amount~1|6a-10a|3|$90~|Start Date|End Date|Weekdays|Spots/Week~Week:|01/18/27|01/24/27|-2-1---|3 => 2 on 2027-01-19; 1 on 2027-01-21 = 3
      WEEK~ISCI|Time|Spots/Wk~AD100 (60%), AD200 (40%)|6a-10a|5 => AD100+AD200
      WEEK~ISCI|Rot %|Time|Spots/Wk~AD100|60|6a-10a|5~AD200|40|6a-10a|5 => AD100+AD200 2027-01-18..2027-01-24 Mon-Sun 06:00-10:00 5 a week = 5
      WEEK~Time|Spots/Wk|Status~6a-10a|5|Confirmed~3p-7p|5|CXL => 06:00-10:00
      WEEK~Daypart|Time|Spots/Wk~PM Drive|3-7|5 => 15:00-19:00
      WEEK~Daypart|Time|Spots/Wk~Evening|7-12|5 => 19:00-24:00
      WEEK~Daypart|From|To|Spots/Wk~Midday|10:00:00|03:00:00|5 => 10:00-15:00
      WEEK~Time|Spots/Wk~PM Drive (3-7)|5 => 15:00-19:00
      WEEK~Time|Spots/Wk~03:00-07:00|5 => 03:00-07:00
      WEEK~Time|Spots/Wk~1900 hrs to 2300 hrs|5 => 19:00-23:00
      WEEK~Horário|Spots/Wk~06h00 às 19h00|5 => 06:00-19:00
      WEEK~Days|Time|Anzahl pro Tag~T-Th|6a-10a|2 => Tue-Thu 06:00-10:00 2 a day = 6
      WEEK~Station|Time|Spots/Day~Weekend~WXAA-FM|6a-10a|2 => Sat, Sun 06:00-10:00 2 a day = 4
      ||||Week Ending~Station|ISCI|Days|Time|1/24/27|1/31/27~WXAA-FM|AD100|M-F|6a-10a|5|4 => 5 from 2027-01-18; 4 from 2027-01-25
      """)
  void aLayoutGivesItsOneLine(String sheet, String expected) {
    assertThat(lines(read(sheet))).singleElement().asString().contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      WEEK~Plage|Days|Spots/Wk~3p-7p|M-F|5 => --column "Plage=time", or =ignore
      WEEK~Time|Giorni|Spots/Wk~3p-7p|Tu-Th|5 => --column "Giorni=days"
      WEEK~Time|Days|Passaggi~3p-7p|M-F|5 => --column "Passaggi=count"
      Station|ISCI|Start Date|Fine|Time|Spots/Day~WXAA-FM|AD100|1/18/27|1/24/27|3p-7p|5 => --column "Fine=endDate"
      WEEK~Time|Days|Spots~6a-10a|M-F|10 => whether the column "Spots" is for a day, a week or the flight
      WEEK~Time|Days|Spots|Rate|Total~6a-10a|M-F|10|$50|$425 => its totals fit none of them
      WEEK~Time|Days|Spots/Day|Total Spots~6a-10a|M-F|2|12 => cell D5 (flightCount): it says 12, but the line's other cells come to 10
      WEEK~Time|Mon|Tue|Spots/Wk~6a-10a|2|2|5 => it says 5, but the line's other cells come to 4
      WEEK~Daypart|Spots/Wk~Prime|5 => neither a range of times nor a known daypart
      WEEK~Time|Spots/Wk~6a-10a M-F, 8a-12p Sa|5 => says more than days and times
      Station|ISCI|Flight|Time|Spots|P01|P02~WXAA-FM|AD100|1/18/27-1/31/27|6a-10a|5|0|5 => seems to hold the counts of some day or week
      WEEK~Program|Spots/Wk~M-Su 6a-9a|5 => --column "Program=time"
      WEEK~Time|Spots/Wk~6a-7p excl news|5 => says more than days and times
      WEEK~Time|TZ|Spots/Wk~6a-7p|Mars|5 => is not a time zone
      WEEK~Time|Spots/Wk|Status~6a-7p|5|Cancelled from 1/20 => does not say whether the line is bought
      WEEK~Time|Days|1/18|1/25~6a-7p|M-F|5|5 => outside the line's flight
      Station|ISCI|Days|Time|Spots/Wk~WXAA-FM|AD100|M-F|6a-10a|5 => the line has no dates
      WEEK~Time|Spots/Wk~3-7|5 => does not say which half of the day
      WEEK~From|To|Spots/Wk~10:00|3:00|5 => does not say which half of the day
      WEEK~Orario|Spots/Wk~dalle 6h alle 19h|5 => --column "Orario=time"
      WEEK~Time|Spots/Wk~6a-10a|5~Cancelled spots~3p-7p|5 => row 6: "Cancelled spots" may cancel the lines below
      WEEK~Time|Len|Spots/Wk~6a-10a|:15/:15|5 => makes each unit a pair of ads
      WEEK~Time|Type|Spots/Wk~6a-10a|Bookend|5 => makes each unit a pair of ads
      WEEK~Time|Schedule|Spots/Wk~6a-10a|Every Other Week|5 => seems to buy only some of the weeks
      WEEK~Time|Run Weeks|Spots/Wk~6a-10a|1,3|5 => seems to buy only some of the weeks
      WEEK~Time|Bonus Spots|Total Spots~6a-10a|5|15 => counts units that are not paid for
      WEEK~Line|Rev|Time|Spots/Wk~1|0|6a-10a|5~1|1|6a-10a|4 => one may replace the other
      Station|ISCI|Days|Time|2027-01-18|=E1+7~WXAA-FM|AD100|M-F|6a-10a|5|4 => is a formula with no result
      """)
  void whatCouldBeMisreadIsRefusedWithItsRemedy(String sheet, String expected) {
    assertThat(read(sheet).fault()).startsWith("orders").contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      WEEK~Time|Spots/Wk|Order Date~6a-10a|5|12/1/26 => the column "Order Date" was not used
      WEEK~Time|Spots/Wk~6a-10a|5~No spots on the 19th => row 6: not used: "No spots on the 19th"
      WEEK~Time|Spots/Wk|Notes~6a-10a|5|except Tuesday => the remark "except Tuesday" was not applied
      WEEK~Time|Spots/Wk~6a-10a|5~3p-7p|5~Total|15 => cell B7 (total): it says 15, but the lines come to 10
      WEEK~Time|Spots/Wk|Rate|Cost~6a-10a|5|50|200 => it says 200, but 5 units at the rate come to 250.00
      WEEK~Time|Spots/Wk|Len~6a-10a|5|30/15 => the length "30/15" could not be read
      WEEK~ISCI|Time|Spots/Wk~AD100 70%, AD200 40%|6a-10a|5 => come to 110 %
      Station|ISCI|Time|12/7|12/14~WXAA-FM|AD100|6a-10a|5|4 => read as weeks, from Mon 2026-12-07
      Station|ISCI|Date|Time|Spots~WXAA|AD100|1/18/27|6a-10a|5 => no channel "WXAA" is known; the nearest is "WXAA-FM"
      Station|ISCI|Date|Time|Spots~WXAA-FM|AD2OO|1/18/27|6a-10a|5 => no ad "AD2OO" is known; the nearest is "AD200"
      Station|Client|Date|Time|Spots~WXAA-FM|Acmee|1/18/27|6a-10a|5 => no advertiser "Acmee" is known; the nearest is "Acme"
      WEEK~Time|Spots/Wk~6-10|5 => a time with no am or pm was taken for the morning
      WEEK~Station|Time|Spots/Wk~WXAA-FM|6a-10a|5~Proposed~WXAA-FM|3p-7p|5 => row 6: not used: "Proposed"
      """)
  void whatWasLeftOutOrAssumedIsNamed(String sheet, String expected) {
    assertThat(read(sheet).orThrow().notes())
        .anySatisfy(note -> assertThat(note).contains(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "$1,250.50|1250.50",
        "1.250,50 €|1250.50",
        "1,250|1250.00",
        "12,5|12.50",
        "2 812,50 $|2812.50",
        "N/C|0.00"
      })
  void aRateIsReadInEitherNotation(String written, String rate) {
    assertThat(
            read("WEEK~Time|Spots/Wk|Rate~6a-10a|1|" + written).orThrow().lines().get(0).valueOf(1))
        .isEqualByComparingTo(rate);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Time|TZ|Spots/Wk~6a-10a|CST|1",
        "Time|Spots/Wk~6a-10a CT|1",
        "Time (CT)|Spots/Wk~6a-10a|1",
        "Time|Spots/Wk~6a-10a|1~All times are Central"
      })
  void aZoneIsFoundWhereverItStands(String table) {
    assertThat(read("WEEK~" + table).orThrow().lines().get(0).zone())
        .isEqualTo(ZoneId.of("America/Chicago"));
  }

  @Test
  void hiddenAndStruckRowsAndHiddenTabsAreLeftOutAndNamed() throws IOException {
    Order order =
        Orders.read(
            Orders.workbook(
                book -> {
                  Worksheet sheet =
                      Orders.tab(
                          book,
                          "Final",
                          HEADER,
                          "WXAA-FM|AD100" + ROW,
                          "|AD200" + ROW,
                          "|AD300" + ROW);
                  sheet.hideRow(1);
                  List.of(1, 4, 5, 6)
                      .forEach(column -> sheet.style(3, column).strikethrough().set());
                  Orders.tab(book, "Old", HEADER, "KXBB-FM|AD100" + ROW)
                      .setVisibilityState(VisibilityState.HIDDEN);
                  Orders.tab(book, "Summary", "Station|Total Spots|Total Cost", "WXAA-FM|5|250");
                }));

    assertThat(lines(order)).singleElement().asString().startsWith("WXAA-FM AD200");
    assertThat(String.join("\n", order.notes()))
        .contains(
            "row 2: hidden",
            "row 4: struck through",
            "hidden tab \"Old\"",
            "tab \"Summary\", row 1");
  }

  @Test
  void aStruckWeekAndACancelledTabAreLeftOutAndAnyOtherStruckCellStops() throws IOException {
    IntFunction<Consumer<Workbook>> struck =
        column ->
            book -> {
              Worksheet sheet =
                  Orders.tab(
                      book,
                      "Order",
                      "Station|ISCI|Days|Time|2027-01-18|2027-01-25",
                      "WXAA-FM|AD100|M-F|6a-10a|5|4");
              sheet.style(1, column).strikethrough().set();
              sheet.comment(1, 4, "Cut to 3");
              Orders.tab(book, "Cancelled", HEADER, "KXBB-FM|AD100" + ROW);
            };

    Order order = Orders.read(Orders.workbook(struck.apply(5)));

    assertThat(lines(order)).singleElement().asString().endsWith("= 5");
    assertThat(String.join("\n", order.notes()))
        .contains(
            "\"2027-01-25\" is struck through",
            "\"Cancelled\" was left out",
            "comments on its cells were not read");
    assertThat(Orders.read(Orders.workbook(struck.apply(3))).fault())
        .contains("cell D2 (time): it is struck through");
  }

  @Test
  void headingsAndTheRowAboveGiveALineItsLengthAndDays() {
    List<OrderLine> lines =
        read("WEEK~Station|Days|Time|Spots/Day~:30 spots~WXAA-FM|M-F|6a-10a|1~||3p-7p|1~:15 spots~WXAA-FM||6a-10a|1")
            .orThrow()
            .lines();

    assertThat(lines)
        .extracting(line -> line.length().toSeconds() + " s " + line.schedule().describeDays())
        .containsExactly("30 s Mon-Fri", "30 s Mon-Fri", "15 s Mon-Sun");
  }

  @ParameterizedTest
  @CsvSource({
    "Gross|Spots/Wk~6a-10a|$150|5, 750",
    "Spots/Wk|Gross~6a-10a|5|$150, 150",
    "Gross|Total Spots~6a-10a|$150|5~Total||$150, 150"
  })
  void aLoneCostIsAPriceBeforeTheCountsAndATotalAfterThemUnlessTheSumsSayOtherwise(
      String table, String value) {
    assertThat(read("WEEK~Time|" + table).orThrow().lines().get(0).valueOf(5))
        .isEqualByComparingTo(value);
  }

  @Test
  void aCountMergedOverTwoAdsIsBoughtOnce() throws IOException {
    Order order =
        Orders.read(
            Orders.workbook(
                book -> {
                  Worksheet sheet =
                      Orders.tab(book, "Order", HEADER, "WXAA-FM|AD100" + ROW, "|AD200");
                  List.of(0, 2, 3, 4, 5, 6)
                      .forEach(column -> sheet.range(1, column, 2, column).merge());
                }));

    assertThat(lines(order)).singleElement().asString().contains("AD100+AD200").endsWith("= 5");
  }

  @Test
  void twoTabsThatBuyTheSameAreNotAddedUp() throws IOException {
    Order order =
        Orders.read(
            Orders.workbook(
                book ->
                    List.of("Rev 1", "Rev 2")
                        .forEach(name -> Orders.tab(book, name, HEADER, "WXAA-FM|AD100" + ROW))));

    assertThat(order.fault()).contains("one tab may replace the other");
  }
}
