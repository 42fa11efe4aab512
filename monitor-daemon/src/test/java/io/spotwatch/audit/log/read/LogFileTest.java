package io.spotwatch.audit.log.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.log.StationLog;
import io.spotwatch.base.io.InputException;
import io.spotwatch.support.SampleStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sheet has ~ for the end of a row and | between cells. */
class LogFileTest {
  @TempDir Path folder;
  private SampleStore books;

  @BeforeEach
  void open() throws IOException {
    books = new SampleStore(folder);
  }

  @AfterEach
  void close() {
    books.close();
  }

  private static List<String> spots(StationLog log) {
    log.reading().requireUsable();
    return log.spots().stream()
        .map(
            spot ->
                "%s %s %s %s %s"
                    .formatted(
                        spot.channel(),
                        spot.time(),
                        spot.adName(),
                        spot.lengthSeconds(),
                        spot.rate()))
        .toList();
  }

  private StationLog sheet(String rows, String... answers) {
    return books.log("log.csv", rows.replace('~', '\n').replace('|', '\t'), answers);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
      Station|Advertiser/Product|Air Date|Aired Time|Aired Length|Aired Ad-ID|Rate~WAAA|Acme/12|2026-01-14|4:41:07 PM|:30|A|20 => WAAA 2026-01-14T16:41:07 A 30.0 20
      Station|Air Date|Air Time|Ad-ID|Start Date|End Date~WAAA|01/07/26|4:41 PM|A|01/05/26|01/18/26 => WAAA 2026-01-07T16:41 A
      Property|Brdcast Week|ISCI Code|Air Date|Time Period|Air Time~WAAA|2026-01-12|A|2026-01-14|4-5P|1900-01-01 16:41:07 => WAAA 2026-01-14T16:41:07 A
      Station: WAAA~Day|M|D|Y|Actual time when spot aired|ISCI Code|Status~WED|1|14|2026|441P|ACME00012H SPRING SALE|Aired => WAAA 2026-01-14T16:41 ACME00012H
      Ntwk|Ad Copy Title||Date|Time|Date|Time~TNT|ACME00012H|30|1/13/26|23:45|1/14/26|16:41 => TNT 2026-01-14T16:41 ACME00012H 30.0
      Station|Date|Scheduled Time|Aired Time|Cart #~WAAA|1/14/26|16:30||7~WAAA|1/14/26|16:30|16:41|0123 => WAAA 2026-01-14T16:41 0123
      Station|Date/Time|ISCI|Status~WAAA|2026-01-14 15:00|A|Preempted~WAAA|2026-01-14 16:41:07|A|As Run => WAAA 2026-01-14T16:41:07 A
      Station|Time|ISCI|Aired~Wednesday, January 14, 2026~WAAA|15:00|A|N~WAAA|16:41|A|Y => WAAA 2026-01-14T16:41 A
      Station|Date|Time|Advertiser|Rate~WAAA|1/14/26|16:41|Acme|20~Total||||20 => WAAA 2026-01-14T16:41 null null 20
      Property: WBBB-TV~Property|Date|Time|ISCI~WBBB|1/14/26|16:41|A => WBBB-TV 2026-01-14T16:41 A
      Station|Date|Time|AM/PM|ISCI|Gross|Net~WAAA|1/14/26|4:41|PM|A|100|85 => WAAA 2026-01-14T16:41 A null 100
      |Aired||Scheduled||~Station|Date|Time|Date|Time|ISCI~WAAA|1/14/26|16:41|1/14/26|16:30|A => WAAA 2026-01-14T16:41 A
      Station|Date|Time|ISCI|Ran~WAAA|1/14/26|3|A|Y~WAAA|1/14/26|1641|A| => WAAA 2026-01-14T00:03 A
      Station|Date|Time|ISCI|Duration (ms)~WAAA|1/14/26|64107|A|30000~WAAA|1/14/26|--:--|A|30000 => WAAA 2026-01-14T06:41:07 A 30.0
      Station|Date|Time|ISCI|Len~WAAA|1/14/26|16:41:07;15|A|00:00:30:00 => WAAA 2026-01-14T16:41:07 A 30.0
      Station|Date|Hour|Minute|Second|House ID~WAAA|20260114|16|41|7|A => WAAA 2026-01-14T16:41:07 A
      Station|Air Time|Asset ID|Runtime~WAAA|1/14/2026 4:41:07 PM|A|00:29.8 => WAAA 2026-01-14T16:41:07 A 29.8
      Sender|Datum|Soll-Zeit|Ist-Zeit|Motiv|Brutto~WAAA|14.01.26|16.30.00|16.41.07|A|1.250,- => WAAA 2026-01-14T16:41:07 A null 1250
      Station: WAAA~Date: 1/14/26~Time|Len|ISCI~16:41|30|A => WAAA 2026-01-14T16:41 A
      Station|Date|Time|ISCI|Rate~WAAA|1/14/26|15:00|A|50~WAAA|1/14/26|16:41|A|50~WAAA|1/14/26|15:00|A|(50.00)~WAAA|1/14/26|16:41|A|-$20 => WAAA 2026-01-14T16:41 A null 30
      Station|Date|Time|ISCI|Rate|Credit~WAAA|1/14/26|15:00|A|50|50.00~WAAA|1/14/26|15:10|A|Credited|~WAAA|1/14/26|16:41|A|50| => WAAA 2026-01-14T16:41 A null 50
      Station|Date|Time|ISCI|Spots|Remarks~WAAA|1/14/26|15:00|A|1|PREEMPTED - NO CHARGE~WAAA|1/14/26|15:10|A|0|~WAAA|1/14/26|16:41|A|1|Preempted, MG for 1/13 => WAAA 2026-01-14T16:41 A
      """)
  void aLayoutGivesItsOneSpot(String rows, String expected) {
    assertThat(spots(sheet(rows))).singleElement().asString().startsWith(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      Date|Time|ISCI~1/14/26|16:41|A => --set "channel=NAME"
      Station|Date|Scheduled Time|ISCI~WAAA|1/14/26|16:41|A => if "Scheduled Time" is it, use --column "Scheduled Time=time"
      Station|Brdcast Week|Time|ISCI~WAAA|1/12/26|16:41|A => there is no "date" column
      Station|Date|Time|Length~WAAA|1/14/26|16:41|30 => there is no "creative" column
      Station|Date|Time|ISCI~WAAA|1/14/26|soon|A => cell C2 (time): "soon" is not a time of day
      Station|Date|Time|ISCI|Status~WAAA|1/14/26|16:41|A|Placed => --column "status: Placed=aired"
      Station|Date|Time|ISCI~WAAA|1/5/26|16:41|A => --date-order
      Station|Date|Time|ISCI~WAAA|1/14/26|12:41|A~WAAA|1/14/26|1:03|A => --set "halfDay=pm"
      Station|Date|Time|ISCI|Spots~WAAA|1/14/26|16:41|A|3 => it counts more spots than it has times
      Station|Date|Time|ISCI~WAAA|1/14/26|16:41|A~Spots Not Aired~WAAA|1/14/26|17:41|A => may cancel the lines below it
      Date: 1/14/26~Station|Day|Time|ISCI~WAAA|Thu|16:41|A => its weekday is not that of 2026-01-14
      """)
  void whatCouldBeMisreadStopsItWithItsRemedy(String rows, String expected) {
    assertThat(sheet(rows).reading().fault()).startsWith("log.csv").contains(expected);
  }

  @Test
  void anInvoiceGivesTheSpotsThatRanAndChecksItsTotal() {
    StationLog log =
        books.log(
            "invoice.txt",
            """
        21;1;Agency;
        22;WAAA;R;FM;
        31;Rep;Seller;Acme;Anvils;260131;;12;26-1;2601;260105;260111;
        41;3;MTWTF;0600;1000;
        51;Y;260105;1;0614;30;A;2050;
        51;N;260106;2;;30;;0;
        51;Y;260106;2;2509;60;B;4000;
        34;;9050;
        12;1;9050;""");

    assertThat(spots(log))
        .containsExactly(
            "WAAA-FM 2026-01-05T06:14 A 30.0 20.50", "WAAA-FM 2026-01-07T01:09 B 60.0 40.00");
    assertThat(log.lastDay()).hasToString("2026-01-11");
    assertThat(log.reading().notes())
        .contains(
            "row 6: not aired, and left out",
            "row 8: the total is 90.50, but the spots come to 60.50");
  }

  @Test
  void tipsLogTimesAreReadInBothVersions() {
    assertThat(
            spots(
                books.log(
                    "5.json",
                    """
        {"transactionHeader": {"transactionId": {"sourceId": "9", "sourceName": "WAAA-TV"}}, "units": [
          {"salesElement": {"mediaOutletId": "9"}, "length": 30, "rate": 12.125, "adId": "A", "status": "Aired", "dateTime": {"calendarDateTime": "2026-01-05T07:23:00"}},
          {"length": 30, "adId": "A", "status": "No Run"}]}""")))
        .containsExactly("WAAA-TV 2026-01-05T07:23 A 30.0 12.13");
    StationLog sixth =
        books.log(
            "6.json",
            """
        {"mediaOutlets": [{"mediaOutletIds": [{"id": "9"}], "mediaOutletName": "Nine", "mediaOutletChannel": "WBBB-TV"}], "units": [
          {"salesElementHeader": {"mediaOutletId": "9"}, "airedLength": 15, "rate": 5, "creative": {"ids": [{"id": "H1"}, {"id": "B"}]}, "status": "Aired",
           "dateTime": {"calendarDateTime": "2026-01-05T19:49:23.706Z"}},
          {"airedLength": 15, "status": "Scheduled", "dateTime": {"calendarDateTime": "2026-01-06T19:00:00Z"}}]}""");
    assertThat(spots(sixth)).containsExactly("WBBB-TV 2026-01-05T19:49:23.706 B 15.0 5.00");
    assertThat(sixth.spots().get(0).zone()).isEqualTo(ZoneOffset.UTC);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "   Rivendell RDAirPlay Playout Report for 01/05/26\n  Daily -- All\n--Time--  -Cart-\n%1$tT  010001  001  %2$-23s  00:30  00:00  studio      Main\n%1$tT  050001  rml  %2$-23s  00:00  00:00  studio      Main\n%3$tT   10002  001  %2$-23s  00:30  00:00  studio      Main\n",
        " Rivendell RDAirPlay Technical Playout Report for 01/05/26\r\n x\r\n--Time-----\r\n%1$tr  010001  001  %2$-23s  00:30  00:30  studio      Main   Manual     Yes \r\n%1$tr  010003  001  %2$-23s  00:30  00:30  studio      Main   Manual     No  \r\n%3$tr   10002  001  %2$-23s  00:30  00:30  studio      Main   Play       Yes \r\n",
        "%1$tT  010001  001  %2$-23s  00:30  00:30  studio      Main   Manual     Yes \r\n%3$tT   10002  001  %2$-23s  00:30  00:30  studio      Main   Manual     Yes \r\n",
        " Rivendell RDAirPlay Cut Report for 01/05/26\n x\n--Time--\n%1$tT  010001  %2$-23s  001  %2$-20s  00:30\n%3$tT   10002  %2$-23s  001  %2$-20s  00:30\n",
        "23:50:00 %1$tT 0:00:30 00:00:30 010001 %2$-34s 1\r\n00:00:00 %3$tT 00:00:00 00:00:30 10002 %2$-34s \r\n",
        "Air Log for CBSI 201|26/01/05|01|00002|C|\r\n%1$tH%1$tM|2350|%2$-29s|010001      |10001       |030|030|00000001|   |  |                |    |\r\n%3$tH%3$tM|    |%2$-29s|10002       |            |030|000|        |   |  |                |    |\r\n",
        "26-01-05,%1$tR:05,on-air,010001,001,\"%2$-50s\",00:30,23:50:00,00000|-|00000|00\r\n26-01-06,%3$tR:06,on-air,010002,001,\"%2$-50s\",00:30,00001|-|00001|00\r\n"
      })
  void eachOfRivendellsExportsRunsOnPastMidnight(String format) {
    StationLog log =
        books.log(
            "20260105.txt",
            String.format(
                Locale.US, format, LocalTime.of(23, 58), "Anvils, 50% off", LocalTime.of(0, 3)),
            "channel:=radio");

    assertThat(spots(log)).hasSize(2);
    assertThat(spots(log).get(0)).startsWith("radio 2026-01-05T23:58 010001");
    assertThat(spots(log).get(1)).matches("radio 2026-01-06T00:03 0?10002.*");
  }

  @Test
  void aCartNumberIsKnownWithOrWithoutItsZeros() {
    assertThat(new KnownNames(Set.of(), Set.of("1234", "0A"), Set.of()).ad("001234"))
        .isEqualTo("1234");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      %PDF-1.7 => this is a PDF
      {\\rtf1 => a Word document
      <html><table> => a web page
      <a xmlns="http://www.AAAA.org/schemas/spotTVCableProposal"/> => read it as an order
      ISA*00*  *00 => X12
      {"spots": []} => JSON of a kind that is not read
      {"units": [ => the JSON is damaged
      23:50:00 23:58:00 0:00:30 00:00:30 010001 Anvils => has no date
      """)
  void whatIsNotReadIsNamedAsWhatItIs(String content, String expected) {
    assertThatThrownBy(() -> books.log("week.xls", content))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(expected);
  }

  @Test
  void aCellOfSeveralTimesIsSeveralSpots() {
    assertThat(
            spots(sheet("Station|Date|Times|ISCI|Spots|Amount~WAAA|1/14/26|12:42p, 1:03p|A|2|300")))
        .containsExactly("WAAA 2026-01-14T12:42 A null 150", "WAAA 2026-01-14T13:03 A null 150");
  }

  @Test
  void eachInvoiceOfAFileIsCheckedAgainstItsOwnTotal() {
    String invoice =
        "31;;;Acme;\n41;1;M;1200;1400;030;10000;1;\n51;Y;260114;1;1242;030;A;;\n34;;%d;\n";
    StationLog log =
        books.log(
            "two.txt", "22;WAAA;R;FM;\n" + invoice.formatted(90000) + invoice.formatted(10000));

    assertThat(log.reading().notes())
        .containsExactly("row 5: the total is 900.00, but the spots come to 100.00");
  }
}
