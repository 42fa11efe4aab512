package io.spotwatch.audit.reconcile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.OrderSheets;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Orders;
import io.spotwatch.support.Proofs;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A sheet and a report say what was stated and is known, and nothing that was only assumed. */
class StatedMeaningTest {
  @TempDir Path folder;
  private SampleStore books;

  @BeforeEach
  void open() throws IOException {
    books = new SampleStore(folder);
    books.hear("2026-01-01T00:00", "2026-03-01T00:00");
  }

  @AfterEach
  void close() {
    books.close();
  }

  @ParameterizedTest
  @CsvSource({
    "2026-01-06 18:00,,2026-01-06T18:00:20,0,aired",
    "2026-01-06 18:00,,2026-01-06T09:00,0,outside-window",
    "1/13/2026 6:00 PM,,2026-01-13T18:00,0,aired",
    "2026-01-06T18:00-05:00,,2026-01-06T23:00,0,aired",
    "2026-01-06 02:00,,2026-01-06T02:00,6,aired",
    "2026-01-06 00:00:00,,2026-01-06T09:00,0,aired",
    "2026-01-06 06:00,2026-01-06 10:00,2026-01-06T09:00,0,aired",
    "2026-01-06 06:00,2026-01-06 10:00,2026-01-06T11:00,0,outside-window",
    "2026-01-06 18:00,2026-01-08,2026-01-07T09:00,0,aired",
    "2026-01-06 18:00,2026-01-08,2026-01-06T09:00,0,outside-window",
    "2026-01-06,2026-01-08 23:59,2026-01-08T23:59:20,0,aired"
  })
  void theTimeInADateCellIsUsed(
      String start, String end, String aired, int dayStart, String verdict) throws IOException {
    ReportSettings usual = books.settings;
    books.settings =
        new ReportSettings(
            usual.zone(),
            Duration.ofHours(dayStart),
            usual.dayparts(),
            usual.breakGap(),
            usual.shortTolerance(),
            usual.lateTolerance(),
            Map.of(),
            usual.letterhead());
    books.air("A", aired);

    JsonNode report =
        books.reconcileSheet(
            "channel,creative,startDate,endDate,count,per\nradio,A,%s,%s,1,flight\n"
                .formatted(start, end == null ? "" : end));

    assertThat(report.get("items").findValuesAsText("verdict")).containsExactly(verdict);
  }

  @Test
  void aDatesTimeThatContradictsTheWindowStopsTheSheet() {
    assertThat(
            Orders.read(
                    "channel,creative,startDate,time,count\nWXAA-FM,AD100,2026-01-06 18:00,6a-10a,1")
                .fault())
        .contains("leaves nothing of its window");
  }

  @Test
  void anUnknownStatusStopsTheSheetUntilItIsMappedAndIsThenRemembered() throws IOException {
    byte[] sheet =
        """
        line,channel,creative,startDate,count,status
        1,WXAA-FM,AD100,2026-01-06,1,Booked
        2,WXAA-FM,AD100,2026-01-07,1,Hold
        3,WXAA-FM,AD100,2026-01-08,1,Preempted
        4,WXAA-FM,AD100,2026-01-09,1,Locked in
        """
            .getBytes(UTF_8);
    Senders senders = new Senders(books.store.shelves());
    ReadingContext plain = Orders.context(books.settings, Orders.NAMES, null);

    assertThat(Orders.read("buy", sheet, plain).fault()).contains("status: Hold=bought");
    OrderSheet.open(
            "buy",
            sheet,
            Orders.context(
                books.settings,
                Orders.NAMES,
                null,
                "status: hold=cancelled",
                "status: Preempted=cancelled",
                "status: Locked in=bought"))
        .rememberIn(senders);

    assertThat(OrderSheet.read(OrderSheet.open("buy", sheet, plain).recalling(senders)).lines())
        .extracting(OrderLine::line)
        .containsExactly("1", "4");
  }

  @Test
  void localTimesNeedAZoneFromSomewhere() {
    ZoneId chicago = ZoneId.of("America/Chicago");
    ReadingContext context =
        new ReadingContext(
            Vocabulary.ORDER,
            new Conventions(null, Dates.Order.MDY, null),
            books.settings.withChannelZones(Map.of("WXAA-FM", chicago)),
            Orders.NAMES,
            Answers.NONE,
            LocalDate.of(2026, 1, 1),
            ReadingContext.OptionNames.COMMAND_LINE,
            false);
    String sheet =
        "channel,creative,startDate,time,count\nWXAA-FM,AD100,01.02.2026,6a-10a,1\nKXBB-FM,AD100,01.02.2026,6a-10a";

    assertThat(Orders.read("buy", (sheet + ",1").getBytes(UTF_8), context).fault())
        .contains("no time zone is stated", "KXBB-FM", "--zone");
    assertThat(Orders.read("buy", (sheet + " CT,1").getBytes(UTF_8), context).lines())
        .hasSize(2)
        .allMatch(line -> line.zone().equals(chicago))
        .allMatch(line -> line.schedule().startDate().equals(LocalDate.of(2026, 1, 2)));
  }

  @Test
  void aSheetThatAReleaseKeptMeansWhatItDid() throws IOException {
    String sheet = "channel,creative,startDate,count,status\nradio,A,01.02.2026 18:00,1,Hold\n";
    books.air("A", "2026-02-01T09:00");

    Stores.jdbi(folder)
        .useHandle(
            handle -> {
              String upload =
                  Json.write(
                      new OrderSheets.Upload("old", "old.csv", Bus.START, "UTC", "mdy", null, 1));
              handle.execute(
                  "INSERT INTO order_sheets (id, json, seq) VALUES ('old', ?, 1)", upload);
              handle.execute(
                  "INSERT INTO order_files VALUES ('old', 1, ?, ?)", upload, sheet.getBytes(UTF_8));
            });

    books.orders().migrate(books.store.airings(), books.store.coverage(), books.settings);

    assertThat(SampleStore.json(books.judge("old")).get("items").findValuesAsText("verdict"))
        .containsExactly("aired");
    assertThatThrownBy(() -> books.keep("new", sheet))
        .hasMessageContaining("whether the line is bought");
  }

  @ParameterizedTest
  @EnumSource(names = {"XLSX", "HTML", "PDF", "ZIP", "JSON"})
  void aProofHasNoRemarkNoOtherSheetAndNoOtherAdvertiser(DocumentFormat format) throws IOException {
    String sheet =
        "channel,creative,startDate,count,Notes\nradio,A,2026-01-06,1,except private-remark\n";
    books.air("A", "2026-01-06T09:00");
    books.load("A", "Z", "private-ad");
    books.store.detection(
        Studio.detection("radio", "private-ad", "Rival", books.at("2026-01-06T10:00"), 0, 30),
        null);
    books.keep("private-sheet", sheet);
    books.keep("own", sheet);
    ByteArrayOutputStream out = new ByteArrayOutputStream();

    books.judge("own").write(out, format, null, false);

    if (format == DocumentFormat.JSON) {
      assertThat(out.toString(UTF_8)).contains("private-remark", "private-sheet", "private-ad");
    } else {
      assertThat(Proofs.text(out.toByteArray())).contains("radio").doesNotContain("private");
    }
  }

  @Test
  void adsAroundOneThatIsNotKnownHaveNoPosition() throws IOException {
    books.air("A", "2026-01-06T09:00:00", "2026-01-06T09:01:00");
    books.air("A", "2026-01-06T10:00:00", "2026-01-06T10:00:30", "2026-01-06T10:01:30");
    books.air("A", "2026-01-06T11:00:00", "2026-01-06T11:00:30");
    ByteArrayOutputStream out = new ByteArrayOutputStream();

    new AsRunReport(
            books.store.airings(),
            books.store.coverage(),
            ReportFilter.ALL,
            books.settings,
            books.now)
        .write(out, DocumentFormat.JSON, null);

    assertThat(Json.read(out.toString(UTF_8), JsonNode.class).findValuesAsText("positionInBreak"))
        .containsExactly("null", "null", "null", "null", "null", "1", "2");
  }
}
