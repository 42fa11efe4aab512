package io.spotwatch.report.asrun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.event.Detection;
import io.spotwatch.event.Json;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.report.format.Document;
import io.spotwatch.store.DetectionFilter;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Studio;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AsRunReportTest {
  private static final DetectionFilter ALL =
      new DetectionFilter(null, null, null, null, null, null);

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
            Duration.ZERO);
    books.air("Z", "2026-01-05 06:59:30");
    books.air("A", "2026-01-05 07:00:00", "2026-01-06 04:00");
    books.airPart("<b>B</b>", "2026-01-05 07:00:40", 12.5);
  }

  @AfterEach
  void close() {
    books.close();
  }

  private byte[] report(DetectionFilter filter, Document.Format format, AsRunReport.By by)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new AsRunReport(books.store.detections(), books.store.coverage(), filter, books.settings)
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
        Json.read(new String(report(ALL, Document.Format.JSON, null), UTF_8), JsonNode.class);

    assertThat(rows(report.get("items"), "templateId", "positionInBreak", "breakSize", "day"))
        .containsExactly(
            "Z 1 3 2026-01-05", "A 2 3 2026-01-05", "<b>B</b> 3 3 2026-01-05", "A 1 1 2026-01-05");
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
    DetectionFilter filter =
        new DetectionFilter(
            null, "acme", "A", books.at("2026-01-05 07:00"), books.at("2026-01-05 07:00:10"), null);

    assertThat(
            rows(
                Json.read(
                        new String(report(filter, Document.Format.JSON, null), UTF_8),
                        JsonNode.class)
                    .get("items"),
                "positionInBreak",
                "breakSize"))
        .containsExactly("2 3");
  }

  @Test
  void textStaysTextInEveryFormat() throws IOException {
    assertThat(new String(report(ALL, Document.Format.CSV, AsRunReport.By.AD), UTF_8))
        .contains("Z,'=Zenith,1,");
    assertThat(new String(report(ALL, Document.Format.HTML, null), UTF_8))
        .contains("&lt;b&gt;B&lt;/b&gt;", "2 of 3")
        .doesNotContain("<b>");
    assertThat(new String(report(ALL, Document.Format.TABLE, null), UTF_8))
        .containsPattern("radio +2026-01-05 06:59:30 +Z +=Zenith +30.00 +yes +1 of 3");
    try (org.dhatim.fastexcel.reader.ReadableWorkbook workbook =
        new org.dhatim.fastexcel.reader.ReadableWorkbook(
            new ByteArrayInputStream(report(ALL, Document.Format.XLSX, null)))) {
      org.dhatim.fastexcel.reader.Row first = workbook.getFirstSheet().read().get(1);
      assertThat(workbook.getSheets()).hasSize(5);
      assertThat(first.getCell(8).getFormula()).isNull();
      assertThat(first.getCell(8).asString()).isEqualTo("=Zenith");
      assertThat(first.getCell(4).asDate()).isEqualTo("2026-01-05T06:59:30");
    }
  }

  @Test
  void pagesNeitherSkipNorRepeatWhenStartsAreEqual() throws IOException {
    for (int channel = 0; channel < 9; channel++) {
      books.store.detection(
          Studio.detection("c" + channel, "A", "Acme", books.at("2026-01-05 07:00")), null);
    }
    DetectionLog log = books.store.detections();
    List<Detection> paged = new ArrayList<>();
    String cursor = null;
    do {
      DetectionLog.Page page = log.newestFirst(ALL, cursor, 2);
      paged.addAll(page.items());
      cursor = page.next();
    } while (cursor != null);

    Collections.reverse(paged);
    assertThat(paged).hasSize(13).containsExactlyElementsOf(log.oldestFirst(ALL));
  }
}
