package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderSheet;
import io.spotwatch.audit.reconcile.OrderBook;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.reconcile.Verdict;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Orders;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Corrections and later details, as reports and verdicts see them. */
class CorrectionsTest {
  private static final String LINE = "1,radio,A,2026-01-05,2026-01-05,,06:00,10:00,2,day,\n";
  private static final DetectionFilter ALL =
      new DetectionFilter(null, null, null, null, null, null);
  private static final Correction.Signature SIGNED =
      new Correction.Signature("desk", Bus.START, "listened");
  private static final OrderSheets.Upload SHEET =
      new OrderSheets.Upload(
          "sheet", "week.csv", Bus.START, "UTC", null, null, OrderSheets.Upload.EDITION);

  @TempDir Path folder;
  private SampleStore books;
  private CorrectionLog corrections;
  private Instant loadedAt = Instant.parse("2021-01-01T00:00:00Z");

  @BeforeEach
  void open() throws IOException {
    books = new SampleStore(folder);
    corrections = books.store.corrections();
    books.hear("2026-01-05T00:00", "2026-01-06T00:00");
    books.store.orderSheets().add(SHEET, (SampleStore.HEADER + LINE).getBytes(UTF_8));
  }

  @AfterEach
  void close() {
    books.close();
  }

  private List<Detection> listed(Scope scope) {
    return books.store.detections(scope).newestFirst(ALL, null, 100).items();
  }

  private Reconciliation judged() {
    return new OrderBook(books.store.orderSheets(), corrections, Conventions.in(ZoneOffset.UTC))
        .reconcile(
            SHEET,
            new Records(books.store.detections(), books.store.coverage(), books.settings),
            books.settings,
            books.now,
            Scope.ALL);
  }

  private List<String> verdicts() throws IOException {
    return SampleStore.json(judged()).get("items").findValuesAsText("verdict");
  }

  private void load(String content, Map<String, String> details) throws IOException {
    loadedAt = loadedAt.plusSeconds(1);
    books.store.library(
        Map.of(
            "N",
            new TemplatePeriod.Details(
                content,
                false,
                details.get("advertiser"),
                null,
                null,
                List.of(),
                30.0,
                details,
                null,
                null)),
        loadedAt);
  }

  @Test
  void aRejectionLeavesTheOriginalSurvivesAReplayAndCanBeUndoneOnce() throws IOException {
    books.airPart("A", "2026-01-05T07:00", 12);
    Detection original = listed(Scope.ALL).get(0);
    assertThat(books.store.detections().inDoubt(ALL, null, 10).items()).containsExactly(original);

    Correction rejection = Correction.of(Correction.Action.REJECT, original, null, SIGNED);
    corrections.add(rejection);
    assertThat(books.store.detection(original, null)).isFalse();

    assertThat(listed(Scope.ALL)).isEmpty();
    assertThat(verdicts()).containsExactly("missed", "missed");
    assertThat(books.store.detections().original(original.id())).contains(original);
    assertThat(books.store.detections().inDoubt(ALL, null, 10).items()).isEmpty();

    corrections.add(rejection.undone(original, SIGNED));
    assertThat(verdicts()).containsExactly("short", "missed");
    assertThat(books.store.detections().inDoubt(ALL, null, 10).items()).containsExactly(original);
    assertThatThrownBy(() -> corrections.add(rejection.undone(original, SIGNED)))
        .isInstanceOf(ConflictException.class);
  }

  @Test
  void aReassignedAiringMovesToItsNewAdAndAdvertiser() throws IOException {
    books.air("Z", "2026-01-05T07:00");
    Detection original = listed(Scope.ALL).get(0);

    corrections.add(
        Correction.of(
            Correction.Action.REASSIGN,
            original,
            original.reviewedAs("A", Map.of("advertiser", "Acme"), 30),
            SIGNED));

    assertThat(verdicts()).containsExactly("aired", "missed");
    assertThat(listed(new Scope(List.of("acme"))))
        .extracting(Detection::templateId, Detection::reviewed)
        .containsExactly(tuple("A", "reassigned"));
    assertThat(listed(new Scope(List.of("=Zenith")))).isEmpty();
    assertThat(books.store.detections().original(original.id())).contains(original);
  }

  @Test
  void anUndoGoesOneStepBack() throws IOException {
    books.air("Z", "2026-01-05T07:00");
    Detection original = listed(Scope.ALL).get(0);
    Detection reassigned = original.reviewedAs("A", Map.of("advertiser", "Acme"), 30);
    Correction first = Correction.of(Correction.Action.REASSIGN, original, reassigned, SIGNED);
    Correction second = Correction.of(Correction.Action.REJECT, original, null, SIGNED);
    corrections.add(first);
    corrections.add(second);

    assertThat(corrections.afterUndo(original)).isEqualTo(reassigned);
    corrections.add(second.undone(reassigned, SIGNED));
    assertThat(verdicts()).containsExactly("aired", "missed");

    assertThat(corrections.afterUndo(original)).isEqualTo(original);
    corrections.add(first.undone(original, SIGNED));
    assertThat(listed(Scope.ALL)).containsExactly(original);
  }

  @Test
  void aVersionOfAnAdDeliversItsOrder() throws IOException {
    load("first", Map.of("versionOf", "A"));
    books.store.detection(
        Studio.detection("radio", "N", "", books.at("2026-01-05T07:00")).withMetadata(Map.of()),
        null);

    assertThat(verdicts()).containsExactly("aired", "missed");
  }

  @Test
  void aSheetThatIsSentAgainIsWarnedOfAndItsMissedUnitsSayWhy() throws IOException {
    books.air("A", "2026-01-05T07:00");
    Records records = new Records(books.store.detections(), books.store.coverage(), books.settings);
    OrderBook book =
        new OrderBook(books.store.orderSheets(), corrections, Conventions.in(ZoneOffset.UTC));
    OrderSheets.Upload again =
        new OrderSheets.Upload(
            "again", "again.csv", Bus.START, "UTC", null, null, OrderSheets.Upload.EDITION);

    assertThat(
            book.beside(again, book.read(SHEET, records, books.settings), records, books.settings)
                .notes())
        .singleElement()
        .asString()
        .contains("\"week.csv\" buys the same ads");
    assertThat(
            books
                .reconcile(LINE.replace(",2,", ",1,") + "2" + LINE.substring(1))
                .get("items")
                .findValuesAsText("reason"))
        .containsExactly(
            "null",
            "its airings count for another line or sheet",
            "its airings count for another line or sheet");
  }

  @Test
  void aCollectedCorrectionMayComeBeforeItsDetectionAndTwice() throws IOException {
    Detection late = Studio.detection("radio", "A", "Acme", books.at("2026-01-05T07:00"));
    Correction rejection =
        Json.read(
            Json.write(Correction.of(Correction.Action.REJECT, late, null, SIGNED)),
            Correction.class);

    corrections.collect(rejection);
    corrections.collect(rejection);
    books.store.collected().detection(late, null);

    assertThat(listed(Scope.ALL)).isEmpty();
    assertThat(corrections.newestFirst(late.id(), Long.MAX_VALUE, 10)).hasSize(1);
  }

  @Test
  void anOverrideLapsesWhenItsUnitMayHaveBeenFound() throws IOException {
    Reconciliation.Unit unit = new Reconciliation.Unit("1", "radio", "2026-01-05", null, null);
    corrections.add(
        Correction.overriding(
            judged().describeOverride(SHEET, unit, Verdict.AIRED).orElseThrow(),
            "radio",
            null,
            SIGNED));
    assertThat(verdicts()).containsExactly("aired", "missed");
    assertThat(SampleStore.json(judged()).at("/lines/0/delivered").asInt()).isEqualTo(1);
    assertThat(corrections.overridesOfSheet((SampleStore.HEADER + LINE).getBytes(UTF_8)))
        .hasSize(1);

    books.air("A", "2026-01-05T07:00");

    assertThat(verdicts()).containsExactly("aired", "missed");
    assertThat(SampleStore.json(judged()).get("notes").toString()).contains("is not applied");
  }

  @Test
  void pastAiringsFollowTheirAdsDetailsButNotAnotherAdThatTakesItsId() throws IOException {
    load("first", Map.of());
    books.store.detection(
        Studio.detection("radio", "N", "", books.at("2026-01-05T07:00")).withMetadata(Map.of()),
        null);

    load("first", Map.of("advertiser", "Nort", "title", "Old"));
    load("first", Map.of("advertiser", "Nörth", "title", "New"));
    // One that was matched before the change is stored after it.
    books.store.detection(
        Studio.detection("radio", "N", "Nort", books.at("2026-01-05T08:00")), null);
    assertThat(listed(new Scope(List.of("NÖRTH"))))
        .extracting(Detection::metadata)
        .containsExactly(
            Map.of("advertiser", "Nörth", "title", "New"),
            Map.of("advertiser", "Nörth", "title", "New"));

    loadedAt = Instant.parse("2100-01-01T00:00:00Z");
    load("second", Map.of("advertiser", "Nörth", "title", "New"));
    load("second-0-16000", Map.of("advertiser", "South", "title", "Other"));
    assertThat(listed(new Scope(List.of("South")))).isEmpty();
    assertThat(listed(Scope.ALL))
        .extracting(found -> found.metadata().get("title"))
        .containsExactly("New", "New");
    assertThat(
            books
                .store
                .detections()
                .newestFirst(new DetectionFilter(null, null, "n", null, null, null), null, 10)
                .items())
        .hasSize(2);
  }

  @Test
  void anIdThatPassedToAnotherAdvertiserNeitherOwnsNorDeliversAnOrder() throws IOException {
    load("first", Map.of("advertiser", "North"));
    books.store.detection(
        Studio.detection("radio", "N", "North", books.at("2026-01-05T07:00")), null);
    loadedAt = Instant.parse("2100-01-01T00:00:00Z");
    load("second", Map.of("advertiser", "South", "title", "Secret"));
    books.store.detection(
        Studio.detection("radio", "N", "South", books.at("2026-01-05T08:00")), null);
    String sheet = SampleStore.HEADER + LINE.replace(",A,", ",N,");
    Records records = new Records(books.store.detections(), books.store.coverage(), books.settings);
    Order order =
        OrderSheet.read(
            "orders.csv",
            sheet.getBytes(UTF_8),
            Orders.context(books.settings, records.knownNames(), null, Map.of()));

    assertThat(records.isWithin(order, new Scope(List.of("South")))).isFalse();
    assertThat(books.reconcileSheet(sheet).toString())
        .contains("several advertisers")
        .doesNotContain("Secret");
    assertThat(
            books
                .reconcileSheet(
                    sheet.replace("separation", "advertiser").replace("day,\n", "day,North\n"))
                .at("/lines/0/delivered")
                .asInt())
        .isEqualTo(1);
  }
}
