package io.spotwatch.audit.reconcile;

import static io.spotwatch.support.SampleStore.cells;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is owed, in doubt and not yet due. Every ad lasts 30 s. */
class InvoiceTest {
  private static final String WEEK = "2026-01-05,2026-01-11,,,,";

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

  private void hearAllBut(String from, int seconds) throws IOException {
    books.hear("2026-01-01", from);
    books.hear(books.at(from).plusSeconds(seconds).toString(), "2026-02-01");
  }

  @ParameterizedTest
  @CsvSource({"20, '', 38 0", "30, '', 37 1", "100, '', 35 3", "3600, 25m, 35 3", "3600, '', 0 38"})
  void aGapPutsInDoubtOnlyTheUnitsThatFitIntoIt(
      int gapSeconds, String separation, String owedAndInDoubt) throws IOException {
    hearAllBut("2026-01-07 12:00", gapSeconds);

    assertThat(
            cells(
                books.reconcile("1,radio,A," + WEEK + "38,week," + separation).get("lines"),
                "makeGoodsOwed",
                "inDoubt"))
        .containsExactly(owedAndInDoubt);
  }

  @ParameterizedTest
  @CsvSource({"1m, 0 1", "5m, 1 0"})
  void aGapHidesNoUnitThatWouldBeTooCloseToOneThatAired(String separation, String owedAndInDoubt)
      throws IOException {
    hearAllBut("2026-01-05 07:02", 100);
    books.air("A", "2026-01-05 07:00");

    assertThat(
            cells(
                books.reconcile("1,radio,A,2026-01-05,,,6a,10a,2,day," + separation).get("lines"),
                "makeGoodsOwed",
                "inDoubt"))
        .containsExactly(owedAndInDoubt);
  }

  @Test
  void linesShareAGapAndEachTakesOneThatItCanUse() throws IOException {
    books.hear("2026-01-01", "2026-01-05 07:00");
    books.hear("2026-01-05 07:00:40", "2026-01-05 18:00");
    books.hear("2026-01-05 18:00:35", "2026-02-01");

    assertThat(
            cells(
                books
                    .reconcile("wide,radio,A,2026-01-05,,,,,3\nearly,radio,B,2026-01-05,,,6a,10a,3")
                    .get("lines"),
                "makeGoodsOwed",
                "inDoubt"))
        .containsExactly("2 1", "2 1");
  }

  @Test
  void anAiringThatAGapCutShortIsInDoubtButOneThatTheStationCutIsOwed() throws IOException {
    hearAllBut("2026-01-05 07:00:18", 12);
    books.airPart("A", "2026-01-05 07:00", 18);
    books.airPart("A", "2026-01-05 08:00", 18);

    assertThat(
            cells(
                books.reconcile("1,radio,A,2026-01-05,,,6a,10a,2").get("items"),
                "verdict",
                "makeGoodOwed",
                "inDoubt"))
        .containsExactly("short false true", "short true false");
  }

  @Test
  void unitsWhoseWindowIsNotOverAreNeitherOwedNorInDoubt() throws IOException {
    books.hear("2026-01-05", "2026-01-06 08:00");
    books.air("A", "2026-01-06 07:00");
    books.now = books.at("2026-01-06 08:00");

    JsonNode result = books.reconcile("1,radio,A,2026-01-05,2026-01-07,,6a,10a,2,day");

    assertThat(
            cells(
                result.get("lines"),
                "bought",
                "delivered",
                "makeGoodsOwed",
                "inDoubt",
                "notYetDue"))
        .containsExactly("6 1 2 0 3");
    assertThat(cells(result.get("items"), "due"))
        .containsExactly("true", "true", "true", "false", "false", "false");
  }

  @ParameterizedTest
  @CsvSource({
    ":30, aired false null",
    ":60, 'short true 60 s were ordered, and the ad lasts 30 s'",
    ":15, 'wrong-creative true 15 s were ordered, and the ad lasts 30 s'"
  })
  void anotherLengthIsNotDeliveredAsBought(String length, String expected) throws IOException {
    hearAllBut("2026-01-05 09:00", 600);
    books.air("A", "2026-01-05 07:00");

    JsonNode items =
        books
            .reconcileSheet(
                "Station,ISCI,Len,Date,Time,Spots\nradio,A," + length + ",2026-01-05,6a-10a,1")
            .get("items");

    assertThat(cells(items, "verdict", "makeGoodOwed", "reason")).containsExactly(expected);
  }

  @Test
  void aLineWithNoCreativeTakesAnyAdOfItsAdvertiserAndLength() throws IOException {
    books.hear("2026-01-01", "2026-02-01");
    books.air("Z", "2026-01-05 06:30");
    books.air("B", "2026-01-05 07:00");

    JsonNode items =
        books
            .reconcileSheet(
                "Station,Client,Len,Date,Time,Spots\nradio,ACME,30,2026-01-05,6a-10a,2\nradio,Acme,60,2026-01-05,6a-10a,1")
            .get("items");

    assertThat(cells(items, "verdict", "templateId", "reason"))
        .containsExactly(
            "aired B null",
            "missed null null",
            "unverifiable null no ad of Acme that lasts 60 s was ever in the library",
            "unordered Z null");
  }

  @Test
  void valuesAndSharesAreGivenBesideThoseOrdered() throws IOException {
    books.hear("2026-01-01", "2026-02-01");
    books.air("A", "2026-01-05 06:30", "2026-01-05 07:30", "2026-01-05 08:30");
    books.air("B", "2026-01-05 07:00");

    JsonNode result =
        books.reconcileSheet(
            "Station;ISCI;Date;Time;Spots;Rate\nradio;A 60%, B 40%;2026-01-05;6a-10a;5;10,10\nradio;A;2026-01-05;3p-7p;1;7");

    assertThat(cells(result.get("lines"), "valueBought", "valueDelivered", "valueOwed"))
        .containsExactly("50.5 40.4 10.1", "7.0 0.0 7.0");
    assertThat(cells(result.get("channels"), "valueBought", "valueDelivered", "valueOwed"))
        .containsExactly("57.5 40.4 17.1");
    assertThat(cells(result.get("rotations"), "creative", "orderedPercent", "deliveredPercent"))
        .containsExactly("A 60.0 75.0", "B 40.0 25.0");
  }

  @Test
  void aLineIsJudgedInItsOwnZoneOrElseInItsChannels() throws IOException {
    books.hear("2026-01-01", "2026-02-01");
    books.air("A", "2026-01-05T13:00:00Z", "2026-01-05T15:00:00Z");
    books.settings = books.settings.withChannelZones(Map.of("radio", ZoneId.of("America/Chicago")));

    JsonNode items =
        books
            .reconcileSheet(
                "Station,ISCI,Date,Time,Time Zone,Spots\nradio,A,2026-01-05,7a-7:15a,,1\nradio,A,2026-01-05,7a-7:15a,PT,1")
            .get("items");

    assertThat(cells(items, "verdict", "localTime", "timeZone"))
        .containsExactly(
            "aired 2026-01-05 07:00:00 America/Chicago",
            "aired 2026-01-05 07:00:00 America/Los_Angeles");
  }

  @Test
  void anUnknownStationIsNotSaidToBeUnheard() throws IOException {
    books.hear("2026-01-01", "2026-02-01");

    assertThat(cells(books.reconcile("1,radio-1,A,2026-01-05,,,,,1").get("items"), "reason"))
        .containsExactly("no channel \"radio-1\" is known; the nearest is \"radio\"");
  }

  @Test
  void anAiringThatMayBeAnotherAdvertisersAdPutsTheUnitInDoubt() throws IOException {
    books.hear("2026-01-01", "2026-02-01");
    String json =
        Json.write(Studio.detection("radio", "Z", "Zenith", books.at("2026-01-05 07:00")));
    books.store.detection(
        Json.read(json.replace("\"alternatives\":[]", "\"alternatives\":[\"A\"]"), Detection.class),
        null);

    assertThat(books.verdicts("1,radio,A,2026-01-05,,,,,1"))
        .containsExactly("1 unverifiable 07:00");
  }

  @Test
  void acrossTheConsolesSheetsOneAiringSatisfiesOneUnit() throws IOException {
    books.hear("2026-01-01", "2026-02-01");
    books.air("A", "2026-01-05 07:00", "2026-01-05 18:00");
    List<String> windows = List.of("6a,12m", "6a,10a", "6a,10a");
    for (int at = 0; at < windows.size(); at++) {
      books.keep(
          "sheet" + at,
          SampleStore.HEADER + "1,radio,A,2026-01-05,,," + windows.get(at) + ",1,day");
    }
    List<String> items = new ArrayList<>();
    for (int at = 0; at < windows.size(); at++) {
      items.addAll(
          cells(SampleStore.json(books.judge("sheet" + at)).get("items"), "verdict", "localTime"));
    }

    assertThat(items)
        .containsExactly("aired 2026-01-05 18:00:00", "aired 2026-01-05 07:00:00", "missed null");
  }
}
