package io.spotwatch.audit.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.Letterhead;
import io.spotwatch.support.SampleStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReconciliationTest {
  private static final String MONDAY = "2026-01-05,2026-01-05,,";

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

  private void use(String zone, int dayStartHour, int shortSeconds, int lateMinutes) {
    books.settings =
        new ReportSettings(
            ZoneId.of(zone),
            Duration.ofHours(dayStartHour),
            List.of(),
            Duration.ZERO,
            Duration.ofSeconds(shortSeconds),
            Duration.ofMinutes(lateMinutes),
            Map.of(),
            Letterhead.NONE);
  }

  @Test
  void everyVerdictIsGivenAndSummedUp() throws IOException {
    books.hear("2026-01-05 00:00", "2026-01-05 20:00");
    books.air("A", "2026-01-05 06:10", "2026-01-05 10:00", "2026-01-05 10:05", "2026-01-05 15:00");
    books.airPart("A", "2026-01-05 07:10", 20);
    books.air("B", "2026-01-05 08:10");
    books.air("Z", "2026-01-05 11:10");
    String orders =
        Stream.of(
                "1,radio,A,%s6,7,1",
                "2,radio,A,%s7,8,1",
                "3,radio,A,%s8,9,1",
                "4,radio,A,%s9,10,1",
                "5,RADIO,a,%s10,11,2,,15",
                "6,radio,A,%s11,12,1",
                "7,radio,A,%s19,21,1",
                "8,elsewhere,A,%s6,7,1")
            .map(line -> line.replace("%s", MONDAY) + "\n")
            .collect(Collectors.joining());

    assertThat(books.verdicts(orders))
        .containsExactly(
            "1 aired 06:10",
            "2 short 07:10",
            "3 wrong-creative 08:10",
            "4 outside-window 15:00",
            "5 aired 10:00",
            "5 too-close 10:05",
            "6 missed",
            "7 unverifiable",
            "8 unverifiable",
            "- unordered 11:10");
    JsonNode station = books.reconcile(orders).get("channels").get(1);
    assertThat(
            Stream.of("channel", "bought", "delivered", "makeGoodsOwed", "inDoubt")
                .map(name -> station.get(name).asText()))
        .containsExactly("radio", "8", "2", "5", "1");
  }

  @Test
  void aWideLineDoesNotTakeTheAiringThatANarrowOneNeeds() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.air("A", "2026-01-05 07:00", "2026-01-05 18:00");

    assertThat(
            books.verdicts(
                "ros,radio,A|B," + MONDAY + "6a,12m,1\ndrive,radio,A," + MONDAY + "6a,10a,1"))
        .containsExactly("ros aired 18:00", "drive aired 07:00");
  }

  @Test
  void nothingIsMissedWhileTheChannelWasNotHeardOrTheAdNotLoaded() throws IOException {
    books.hear("2026-01-05 06:00", "2026-01-05 06:30");
    books.hear("2026-01-05 06:31", "2026-01-05 08:30");
    books.load("A", "LATE");
    books.hear("2026-01-05 08:30", "2026-01-05 12:00");
    String orders =
        "1,radio,A,"
            + MONDAY
            + "6,7,1\n2,radio,A,"
            + MONDAY
            + "8,9,1\n3,radio,LATE,"
            + MONDAY
            + "8,9,1\n4,radio,LATE,"
            + MONDAY
            + "9,10,1\n5,radio,B,"
            + MONDAY
            + "9,10,1\n6,radio,NEVER,"
            + MONDAY
            + "9,10,1";

    assertThat(books.verdicts(orders))
        .containsExactly(
            "1 unverifiable",
            "2 missed",
            "3 unverifiable",
            "4 missed",
            "5 unverifiable",
            "6 unverifiable");
    assertThat(books.reconcile(orders).get("items").findValuesAsText("reason"))
        .contains(
            "the channel was not being heard for 60 s of the window",
            "NEVER was never in the library");
  }

  @Test
  void tolerancesForgiveShortAndLateSpots() throws IOException {
    books.hear("2026-01-05", "2026-01-06");
    books.airPart("A", "2026-01-05 06:30", 27.5);
    books.air("B", "2026-01-05 08:19");
    String orders = "1,radio,A," + MONDAY + "6,7,1\n2,radio,B," + MONDAY + "08:15,08:15,1";

    assertThat(books.verdicts(orders)).containsExactly("1 short 06:30", "2 outside-window 08:19");
    use("UTC", 0, 3, 5);
    assertThat(books.verdicts(orders)).containsExactly("1 aired 06:30", "2 aired 08:19");
  }

  @Test
  void aWindowAcrossMidnightBelongsToTheDayOnWhichItOpens() throws IOException {
    books.hear("2026-01-05", "2026-01-12");
    books.air("A", "2026-01-09 01:00", "2026-01-10 01:30");

    assertThat(books.verdicts("1,radio,A,2026-01-05,2026-01-11,Fri,10p,2a,1"))
        .containsExactly("1 aired 01:30", "- unordered 01:00");
  }

  @Test
  void smallHoursBelongToTheBroadcastDayBefore() throws IOException {
    use("America/New_York", 6, 1, 0);
    books.hear("2026-01-05", "2026-01-12");
    books.air("A", "2026-01-06 02:00");

    assertThat(books.verdicts("1,radio,A," + MONDAY + "1a,5a,1")).containsExactly("1 aired 02:00");
  }

  @Test
  void whenTheClocksGoForwardAWindowIsAnHourShorter() throws IOException {
    use("America/New_York", 0, 1, 0);
    books.hear("2026-03-08T06:00:00Z", "2026-03-08T08:00:00Z");
    books.air("A", "2026-03-08T07:30:00Z", "2026-03-08T08:30:00Z");

    assertThat(books.verdicts("1,radio,A,2026-03-08,,,1a,4a,3"))
        .containsExactly("1 aired 03:30", "1 outside-window 04:30", "1 missed");
  }

  @Test
  void whenTheClocksGoBackBothPassesThroughAWindowCount() throws IOException {
    use("Europe/Berlin", 0, 1, 0);
    books.hear("2026-10-24", "2026-10-27");
    books.air(
        "A", "2026-10-25T02:10:00+02:00", "2026-10-25T02:45:00+02:00", "2026-10-25T02:20:00+01:00");

    assertThat(books.verdicts("1,radio,A,25.10.2026,,,02:00,02:30,3"))
        .containsExactly("1 aired 02:10", "1 aired 02:20", "1 outside-window 02:45");
  }

  @Test
  void weeksRunFromMondayToSunday() throws IOException {
    books.hear("2026-01-01", "2026-02-01");
    books.air("A", "2026-01-08 07:01", "2026-01-10 07:02", "2026-01-11 23:03", "2026-01-12 00:04");

    assertThat(books.verdicts("1,radio,A,2026-01-08,2026-01-14,,,,2,week"))
        .containsExactly(
            "1 aired 07:01", "1 aired 07:02", "1 aired 00:04", "1 missed", "- unordered 23:03");
  }
}
