package io.spotwatch.audit.report.asrun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.config.Values;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.Letterhead;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.Scope;
import io.spotwatch.support.Bus;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Studio;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.xssf.usermodel.XSSFRow;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AsRunReportTest {
  private static final ReportFilter ALL = ReportFilter.ALL;

  @TempDir Path folder;
  private SampleStore books;

  @BeforeEach
  void air() throws IOException {
    books = new SampleStore(folder);
    books.settings =
        new ReportSettings(
            ZoneId.of("Europe/Berlin"),
            Duration.ofHours(5),
            ReportSettings.DEFAULT.dayparts(),
            Duration.ofSeconds(15),
            Duration.ZERO,
            Duration.ZERO,
            Map.of(),
            Letterhead.NONE);
    books.air("Z", "2026-01-05 06:59:30");
    books.air("A", "2026-01-05 07:00:00", "2026-01-06 04:00");
    books.airPart("<b>B</b>", "2026-01-05 07:00:40", 12.5);
  }

  @AfterEach
  void close() {
    books.close();
  }

  private byte[] report(ReportFilter filter, DocumentFormat format, String by) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new AsRunReport(
            books.store.airings(), books.store.coverage(), filter, books.settings, books.now)
        .write(out, format, by);
    return out.toByteArray();
  }

  private static List<String> rows(JsonNode table, String... columns) {
    return table
        .valueStream()
        .map(
            row ->
                Stream.of(columns)
                    .map(column -> row.get(column).asText())
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  @Test
  void theLogAndItsTotalsFollowTheZoneAndTheBroadcastDay() throws IOException {
    JsonNode report =
        Json.read(new String(report(ALL, DocumentFormat.JSON, null), UTF_8), JsonNode.class);

    assertThat(rows(report.get("items"), "templateId", "positionInBreak", "breakSize", "day"))
        .containsExactly(
            "Z 1 3 2026-01-05",
            "A 2 3 2026-01-05",
            "<b>B</b> 3 3 2026-01-05",
            "A null null 2026-01-05");
    assertThat(report.get("items").get(1).get("start").asText())
        .isEqualTo("2026-01-05T06:00:00.000Z");
    assertThat(rows(report.get("byDaypart"), "daypart", "airings", "incomplete", "airtimeSeconds"))
        .containsExactly("Morning 3 1 72.5", "Overnight 1 0 30.0");
    assertThat(rows(report.get("byAd"), "templateId", "airings"))
        .containsExactly("<b>B</b> 1", "A 2", "Z 1");
    assertThat(rows(report.get("byChannel"), "channel", "airings")).containsExactly("radio 4");
    assertThat(rows(report.get("byDay"), "day", "complete")).containsExactly("2026-01-05 3");
  }

  @Test
  void aFilterDoesNotChangeAnAdsPlaceInItsBreak() throws IOException {
    ReportFilter filter =
        new ReportFilter(
            null,
            "acme",
            "A",
            Values.stamp("2026-01-05 07:00"),
            Values.stamp("2026-01-05 07:00:10"),
            null);

    assertThat(
            rows(
                Json.read(
                        new String(report(filter, DocumentFormat.JSON, null), UTF_8),
                        JsonNode.class)
                    .get("items"),
                "positionInBreak",
                "breakSize"))
        .containsExactly("2 3");
  }

  @Test
  void textStaysTextInEveryFormat() throws IOException {
    assertThat(new String(report(ALL, DocumentFormat.CSV, "ad"), UTF_8)).contains("Z,'=Zenith,1,");
    assertThat(new String(report(ALL, DocumentFormat.HTML, null), UTF_8))
        .contains("&lt;b&gt;B&lt;/b&gt;", "2 of 3")
        .doesNotContain("<b>");
    assertThat(new String(report(ALL, DocumentFormat.TABLE, null), UTF_8))
        .containsPattern("radio +2026-01-05 06:59:30 +Z +=Zenith +30.00 +yes +1 of 3");
    try (XSSFWorkbook workbook =
        new XSSFWorkbook(new ByteArrayInputStream(report(ALL, DocumentFormat.XLSX, null)))) {
      XSSFRow first = workbook.getSheetAt(0).getRow(1);
      assertThat(workbook).hasSize(5);
      assertThat(first.getCell(8).getCellType()).isEqualTo(CellType.STRING);
      assertThat(first.getCell(8).getStringCellValue()).isEqualTo("=Zenith");
      assertThat(first.getCell(4).getLocalDateTimeCellValue()).isEqualTo("2026-01-05T06:59:30");
    }
  }

  @Test
  void pagesNeitherSkipNorRepeatWhenStartsAreEqual() throws IOException {
    for (int channel = 0; channel < 9; channel++) {
      books.store.detection(
          Studio.detection("c" + channel, "A", "Acme", books.at("2026-01-05 07:00")), null);
    }
    AiringLog log = books.store.airings();
    List<Detection> paged = new ArrayList<>();
    String cursor = null;
    do {
      AiringLog.Page page = log.newestFirst(AiringFilter.on(null, null, null), cursor, 2);
      page.items().forEach(item -> paged.add(item.detection()));
      cursor = page.next();
    } while (cursor != null);

    Collections.reverse(paged);
    assertThat(paged)
        .hasSize(13)
        .containsExactlyElementsOf(log.oldestFirst(AiringFilter.on(null, null, null)));
  }

  @Test
  void eachChannelsDaysAndDaypartsFollowItsOwnZone() throws IOException {
    books.settings =
        books.settings.withChannelZones(Map.of("west", ZoneId.of("America/Los_Angeles")));
    books.store.detection(
        Studio.detection("west", "A", "Acme", Instant.parse("2026-01-06T06:00:00Z")), null);
    books.store.detection(
        Studio.detection("west", "A", "Acme", Instant.parse("2026-01-05T06:00:00Z")), null);
    JsonNode report =
        json(
            new ReportFilter(
                null, null, "A", Values.stamp("2026-01-05"), Values.stamp("2026-01-05"), null));
    assertThat(rows(report.get("items"), "channel", "localTime", "daypart", "timeZone"))
        .containsExactly(
            "radio 2026-01-05 07:00:00 Morning Europe/Berlin",
            "radio 2026-01-06 04:00:00 Overnight Europe/Berlin",
            "west 2026-01-05 22:00:00 Evening America/Los_Angeles");
    assertThat(rows(report.get("byDay"), "day", "airings")).containsExactly("2026-01-05 3");
  }

  @Test
  void anUnknownNameInAFilterIsNamedWithTheNearest() throws IOException {
    assertThat(
            json(new ReportFilter("Radio 1", "Acme Inc", "a1", null, null, null))
                .get("notes")
                .findValuesAsText("note"))
        .containsExactly(
            "no channel \"Radio 1\" is known; the nearest is \"radio\"",
            "no ad \"a1\" is known; the nearest is \"A\"",
            "no advertiser \"Acme Inc\" is known; the nearest is \"Acme\"");
  }

  @Test
  void anAdvertiserIsFoundInAnyCaseOfAnyScript() throws IOException {
    books.store.detection(
        Studio.detection("radio", "M", "MÜLLER", books.at("2026-01-05 09:00")), null);
    assertThat(
            rows(
                json(new ReportFilter(null, "Müller", null, null, null, null)).get("items"),
                "templateId"))
        .containsExactly("M");
  }

  @Test
  void totalsAloneAgreeWithThoseBesideTheLog() throws IOException {
    assertThat(
            Json.read(
                    new String(report(ALL, DocumentFormat.JSON, "daypart"), UTF_8), JsonNode.class)
                .get("items"))
        .isEqualTo(json(ALL).get("byDaypart"));
  }

  private JsonNode json(ReportFilter filter) throws IOException {
    return Json.read(new String(report(filter, DocumentFormat.JSON, null), UTF_8), JsonNode.class);
  }

  @Test
  void totalsByAnyDetailGiveSharesAndHowMuchWasHeard(@TempDir Path other) throws IOException {
    books.close();
    books = new SampleStore(other);
    books.store.library(
        Map.of(
            "A", Studio.details("A", "advertiser", "Acme", "Category", "Tools"),
            "B", Studio.details("B", "advertiser", "Acme"),
            "Z", Studio.details("Z", "advertiser", "=Zenith", "Category", "tools")),
        Bus.START);
    books.hear("2026-01-05T00:00", "2026-01-05T09:30");
    books.hear("2026-01-05T10:00", "2026-01-05T18:30");
    books.air("A", "2026-01-05T07:00", "2026-01-05T07:30");
    books.air("Z", "2026-01-05T09:00");
    books.air("B", "2026-01-05T09:30");
    Dates.Stamp day = Values.stamp("2026-01-05");
    ReportFilter monday = new ReportFilter(null, null, null, day, day, null);

    assertThat(
            Stream.of(
                AsRunReport.grouping("category", books.store.airings()), "hour", "advertiser"))
        .map(
            by ->
                new String(report(monday, DocumentFormat.CSV, by), UTF_8)
                    .lines()
                    .skip(1)
                    .collect(Collectors.joining(" ")))
        .containsExactly(
            "\"\",1,1,0,30.0,25.0,75.0 Tools,3,3,0,90.0,75.0,75.0",
            "07:00,2,2,0,60.0,50.0,100.0 09:00,2,2,0,60.0,50.0,50.0",
            "'=Zenith,1,1,0,30.0,25.0,75.0 Acme,3,3,0,90.0,75.0,75.0");
    assertThatThrownBy(
            () -> AsRunReport.grouping("Category", books.store.airings(new Scope(List.of("Acme")))))
        .hasMessageContaining("advertiser, campaign, title")
        .hasMessageNotContaining("Category");
  }

  @Test
  void aListByDateHoldsWhatItsExportDoesInEachStationsZone() throws IOException {
    ReportSettings settings =
        ReportSettings.DEFAULT.withChannelZones(Map.of("tokyo", ZoneId.of("Asia/Tokyo")));
    books.settings = settings;
    for (String channel : List.of("tokyo", "london")) {
      for (String time : List.of("2026-03-01T20:00:00Z", "2026-03-02T20:00:00Z")) {
        books.store.detection(Studio.detection(channel, "A", "Acme", Instant.parse(time)), null);
      }
    }
    Dates.Stamp day = Values.stamp("2026-03-02");
    ReportFilter filter = new ReportFilter(null, null, null, day, day, null);

    List<AiringLog.Counted> listed =
        books.store.airings().newestFirst(filter.on(null, settings), null, 9).items();

    assertThat(listed)
        .extracting(item -> item.detection().channel() + " " + item.detection().start())
        .containsExactly("london 2026-03-02T20:00:00Z", "tokyo 2026-03-01T20:00:00Z");
    assertThat(
            Json.read(new String(report(filter, DocumentFormat.JSON, null), UTF_8), JsonNode.class)
                .get("items")
                .findValuesAsText("id"))
        .containsExactlyInAnyOrderElementsOf(
            listed.stream().map(item -> item.detection().id()).toList());
  }
}
