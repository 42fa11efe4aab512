package io.spotwatch.audit.log;

import static io.spotwatch.support.SampleStore.cells;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.ledger.Scope;
import io.spotwatch.support.SampleStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A and B are Acme's, Z is another advertiser's, and each lasts 30 s. */
class AuditTest {
  private static final String HEADER = "Station,Air Date,Air Time,ISCI,Length,Rate\n";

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

  /** Each spot is like "07:00:00 A", on 5 January. */
  private static String log(String... spots) {
    return HEADER
        + Stream.of(spots)
            .map(spot -> "radio,2026-01-05," + spot.replace(' ', ',') + ",30,50\n")
            .collect(Collectors.joining());
  }

  private List<String> verdicts(String log) throws IOException {
    return cells(books.audit(log, null).get("items"), "verdict");
  }

  @Test
  void everyVerdictIsGivenWithItsMoneyAndItsAiring() throws IOException {
    books.hear("2026-01-05 06:00", "2026-01-05 20:00");
    books.air("A", "2026-01-05 07:00:02", "2026-01-05 12:20");
    books.airPart("A", "2026-01-05 08:00:02", 20);
    books.air("B", "2026-01-05 09:00:02");
    books.air("Z", "2026-01-05 10:00:02");

    JsonNode audit =
        books.audit(
            log(
                "07:00:05 A",
                "08:00:05 A",
                "09:00:05 A",
                "10:00:05 A",
                "21:00:05 A",
                "13:00:05 X9"),
            null);

    assertThat(
            cells(
                audit.get("items"),
                "verdict",
                "templateId",
                "differenceSeconds",
                "disputed",
                "reason"))
        .containsExactly(
            "confirmed A -3.0 null null",
            "short A -3.0 50.0 10 s of its 30 s are missing",
            "wrong-creative B -3.0 50.0 null",
            "not-aired null null 50.0 it aired 140 min later, where the log has no spot",
            "unverifiable null null null the channel was not being heard",
            "unverifiable null null null X9 was never in the library, as an id or an alias",
            "unlogged A null null null");
    assertThat(audit.at("/items/0/loggedStart").asText()).isEqualTo("2026-01-05T07:00:05+00:00");
    assertThat(
            cells(
                audit.get("channels"),
                "billed",
                "confirmed",
                "notAired",
                "wrongCreative",
                "valueBilled",
                "valueDisputed",
                "valueUnverifiable"))
        .containsExactly("6 1 1 1 300.0 150.0 100.0");
    assertThat(audit.at("/clocks/0/clockOffsetSeconds").asDouble()).isEqualTo(3);
  }

  @Test
  void anAiringBearsOutOneSpotAndAWholeOneComesBeforeAFalseStart() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.air("A", "2026-01-05 07:00:01", "2026-01-05 08:00:12");
    books.airPart("A", "2026-01-05 08:00:01", 8);

    assertThat(
            cells(
                books.audit(log("07:00:01 A", "07:00:01 A", "08:00:01 A"), null).get("items"),
                "verdict",
                "airtimeSeconds",
                "reason"))
        .containsExactly(
            "confirmed 30.0 null",
            "not-aired null it aired only once then, and that is row 2",
            "confirmed 30.0 null",
            "unlogged 8.0 null");
  }

  @Test
  void aTimeToTheMinuteMeansAllOfItsMinute() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.air("A", "2026-01-05 07:02:55", "2026-01-05 08:03:05");

    assertThat(verdicts(log("7:00 A", "8:00 A")))
        .containsExactly("confirmed", "not-aired", "unlogged");
  }

  @ParameterizedTest
  @CsvSource({"7:06:41, 400", "10:00:03, 10802"})
  void aClockBeyondTheToleranceIsFoundAndShown(String first, double offset) throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    int[] minutes = {0, 47, 133, 250, 401};
    for (int minute : minutes) {
      books.air("A", books.at("2026-01-05 07:00:01").plusSeconds(60L * minute).toString());
    }
    LocalTime start = LocalTime.MIDNIGHT.plus(Dates.timeOfDay(first));

    JsonNode audit =
        books.audit(
            log(
                IntStream.of(minutes)
                    .mapToObj(minute -> start.plusMinutes(minute) + " A")
                    .toArray(String[]::new)),
            null);

    assertThat(cells(audit.get("items"), "verdict")).containsOnly("confirmed");
    assertThat(audit.at("/clocks/0/clockOffsetSeconds").asDouble()).isEqualTo(offset);
    assertThat(audit.get("notes").toString()).contains("s ahead");
  }

  @ParameterizedTest
  @CsvSource({"1:30:05AM, 06", "25:30:05, 06", "1:30:05XM, 06", "1:30:05AM, 05"})
  void theSmallHoursAreOnWhicheverDayTheAiringsShow(String time, String day) throws IOException {
    books.hear("2026-01-04", "2026-01-08");
    books.air("A", "2026-01-05 23:00:05", "2026-01-" + day + " 01:30:05");

    assertThat(
            cells(
                books.audit(log("23:00:05 A", time + " A"), null).get("items"),
                "verdict",
                "loggedTime"))
        .containsExactly("confirmed 2026-01-05 23:00:05", "confirmed 2026-01-" + day + " 01:30:05");
  }

  @Test
  void aSpotThatMayBeOnAMorningThatWasNotHeardIsUnverifiable() throws IOException {
    books.hear("2026-01-05", "2026-01-06");

    assertThat(verdicts(log("01:30:05 A", "07:30:05 A")))
        .containsExactly("unverifiable", "not-aired");
  }

  @Test
  void bothPassesOfTheRepeatedHourAreFound() throws IOException {
    books.settings = books.settings.inZone(ZoneId.of("America/New_York"));
    books.hear("2026-10-31", "2026-11-03");
    books.air("A", "2026-11-01T05:20:05Z", "2026-11-01T06:40:05Z");

    assertThat(
            cells(
                books
                    .audit(
                        log("01:20:05 A", "01:40:05 A").replace("2026-01-05", "2026-11-01"), null)
                    .get("items"),
                "verdict",
                "loggedStart"))
        .containsExactly(
            "confirmed 2026-11-01T01:20:05-04:00", "confirmed 2026-11-01T01:40:05-05:00");
  }

  @ParameterizedTest
  @CsvSource({"10, not-aired", "30, unverifiable"})
  void aGapInReachPutsASpotInDoubtIfItsAdFitsIn(int seconds, String verdict) throws IOException {
    books.hear("2026-01-05", "2026-01-05 07:01");
    books.hear("2026-01-05 07:01:" + seconds, "2026-01-06");

    assertThat(verdicts(log("07:00:05 A"))).containsExactly(verdict);
  }

  @Test
  void anAiringThatAGapCutIsUnverifiableAndAShorterAdIsShort() throws IOException {
    books.hear("2026-01-05", "2026-01-05 07:00:18");
    books.hear("2026-01-05 07:00:40", "2026-01-06");
    books.airPart("A", "2026-01-05 07:00", 18);
    books.air("A", "2026-01-05 08:00");

    assertThat(verdicts(log("07:00:01 A") + "radio,2026-01-05,08:00:01,A,60,50"))
        .containsExactly("unverifiable", "short");
  }

  @Test
  void whatWasBoughtStandsBesideWhatWasBilledAndAired() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.air("A", "2026-01-05 07:00:01", "2026-01-05 09:00:01", "2026-01-05 22:00:01");
    books.keep(
        "buy",
        "Line,Station,ISCI,Date,Time,Spots,Rate\nam,radio,A,2026-01-05,6a-10a,2,45\nother,tv,A,2026-01-05,6a-10a,2,45");

    JsonNode audit =
        books.audit(
            log("06:30:01 A", "07:00:01 A", "09:00:01 A", "22:00:01 A"), books.judge("buy"));

    assertThat(
            cells(
                audit.get("lines"),
                "line",
                "bought",
                "billed",
                "aired",
                "valueBought",
                "valueBilled"))
        .containsExactly("am 2 2 2 90.0 100.0", "not ordered 0 2 1 null 100.0");
    assertThat(cells(audit.get("items"), "verdict", "line", "disputed"))
        .containsExactly(
            "not-aired not ordered 50.0",
            "confirmed am 5.0",
            "confirmed am 5.0",
            "confirmed not ordered 50.0");
  }

  @Test
  void anOverrideHoldsUntilItsSpotGainsAnAiring() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    LogBook book = new LogBook(books.store.stationLogs(), books.store.corrections());
    book.keep(
        new OrderSheets.Upload("id", "log.csv", books.now, "UTC", null, null, 1),
        new byte[1],
        books.log("log.csv", log("07:00:01 A")),
        books.records());
    Supplier<Audit> audit =
        () ->
            new Audit(
                List.of(book.read(book.logs().find("id").orElseThrow())),
                books.records(),
                books.settings,
                Audit.USUAL_TOLERANCE,
                Scope.ALL);
    Correction made =
        books
            .store
            .corrections()
            .override(
                audit
                    .get()
                    .overriding(
                        "row 2",
                        SpotVerdict.CONFIRMED,
                        new Correction.Signature("owner", books.now, "on tape"))
                    .orElseThrow());

    assertThat(audit.get().claims.get(0).verdict).isEqualTo(SpotVerdict.CONFIRMED);
    books.airPart("A", "2026-01-05 07:00", 10);
    assertThat(audit.get().applies(made)).isFalse();
    assertThat(audit.get().claims.get(0).verdict).isEqualTo(SpotVerdict.SHORT);
  }

  @Test
  void aSpotGoesToTheLineOfItsRateAndAnotherAdvertisersIsLeftAlone() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.air("A", "2026-01-05 07:00:01", "2026-01-05 08:00:01");
    books.air("Z", "2026-01-05 09:00:01");
    String order =
        "line,channel,creative,startDate,endDate,time,flightCount,%s\npaid,radio,A,2026-01-05,2026-01-05,6a-10a,1,85\nbonus,radio,A,2026-01-05,2026-01-05,6a-10a,1,0\n";
    String log =
        HEADER
            + "radio,2026-01-05,07:00,A,30,0\nradio,2026-01-05,08:00,A,30,%d\nradio,2026-01-05,09:00,Z,30,70\n";

    JsonNode audit = books.audit(log.formatted(85), books.reconciliation(order.formatted("rate")));

    assertThat(cells(audit.get("items"), "line", "disputed"))
        .containsExactly("bonus null", "paid null", "null null");
    assertThat(audit.at("/clocks/0/clockOffsetSeconds").asDouble()).isZero();
    assertThat(
            cells(
                books
                    .audit(log.formatted(100), books.reconciliation(order.formatted("Net Rate")))
                    .get("items"),
                "disputed"))
        .containsOnly("null");
  }

  @Test
  void anAdvertiserIsKnownWithItsLegalFormAndDoesNotGetAnothersAiring() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.air("A", "2026-01-05 07:00:01");
    books.air("Z", "2026-01-05 09:00:01");

    assertThat(
            verdicts(
                "Station,Date,Time,Advertiser,Cart\nradio,2026-01-05,07:00:01,ACME CORPORATION,\nradio,2026-01-05,09:00:01,Acme Inc.,Z\n"))
        .containsExactly("confirmed", "unverifiable");
  }
}
