package io.spotwatch.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Verdict;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.support.Bus;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Corrections of airings and of verdicts, as the topic, lists and verdicts see them. */
class CorrectionsTest {
  private static final String LINE = "1,radio,A,2026-01-05,2026-01-05,,06:00,10:00,2,day,\n";
  private static final String WEEK = "1,radio,A,2026-01-05,2026-01-11,,06:00,10:00,3,week,\n";
  private static final Correction.Signature SIGNED =
      new Correction.Signature("desk", Bus.START, "listened");

  @TempDir Path folder;
  private final Map<String, AiringRecord> topic = new HashMap<>();
  private SampleStore books;
  private CorrectionLog corrections;

  @BeforeEach
  void open() throws IOException {
    books = new SampleStore(folder);
    corrections = books.store.corrections();
    books.hear("2026-01-05T00:00", "2026-01-06T00:00");
    books.keep("week", SampleStore.HEADER + LINE);
  }

  @AfterEach
  void close() {
    books.close();
  }

  private List<Detection> counted() throws IOException {
    List<Detection> counted = Stores.counted(books.store.airings(), "radio");
    assertThat(Stores.publish(books.store, topic).values())
        .extracting(AiringRecord::detectionId)
        .containsExactlyInAnyOrderElementsOf(counted.stream().map(Detection::id).toList());
    return counted;
  }

  private List<String> cells(String name) throws IOException {
    return SampleStore.json(books.judge("week")).get("items").findValuesAsText(name);
  }

  private Correction correct(Detection found, Correction.Action action, String adId)
      throws IOException {
    return corrections.correct(
        found.id(),
        action,
        adId == null ? null : books.store.airings().ads().named(adId).get(0),
        null,
        SIGNED);
  }

  private Correction override(String day, String lineKey) throws IOException {
    Reconciliation.Unit unit =
        new Reconciliation.Unit("1", "radio", day, null, null, lineKey, null);
    OrderSheets.Upload sheet = books.store.orderSheets().all().get(0).upload();
    return corrections.override(
        Correction.overriding(
            books.judge("week").describeOverride(sheet, unit, Verdict.AIRED).orElseThrow(),
            "radio",
            null,
            SIGNED));
  }

  @Test
  void aRejectionSurvivesAReplayIsCitedAndCanBeUndoneOnce() throws IOException {
    Detection original =
        Studio.with(
            Studio.detection("radio", "A", "Acme", books.at("2026-01-05T07:00"), 0, 12),
            "confidence",
            0.8);
    books.store.detection(original, null);

    Correction rejection = correct(original, Correction.Action.REJECT, null);

    assertThat(books.store.detection(original, null)).isFalse();
    assertThat(counted()).isEmpty();
    assertThat(cells("rejectedDetectionId")).containsExactly(original.id(), "null");
    assertThat(books.store.airings().inDoubt(AiringFilter.ALL, null, 10).items()).isEmpty();
    assertThat(corrections.undo(rejection, SIGNED).detection()).isEqualTo(original);
    assertThat(cells("verdict")).containsExactly("short", "missed");
    assertThat(books.store.airings().inDoubt(AiringFilter.ALL, null, 10).items()).hasSize(1);
    assertThatThrownBy(() -> corrections.undo(rejection, SIGNED))
        .isInstanceOf(ConflictException.class);
  }

  @Test
  void undoingARejectionAfterTheTrueVersionWasFoundCountsTheAiringOnce() throws IOException {
    books.airPart("A", "2026-01-05T07:00", 20);
    Detection partial = counted().get(0);
    Correction rejection = correct(partial, Correction.Action.REJECT, null);
    books.store.detection(
        Studio.detection("radio", "B", "Acme", partial.start()).asBackfill(null), null);
    assertThat(counted())
        .extracting(Detection::templateId, Detection::supersedes)
        .containsExactly(tuple("B", partial.id()));

    assertThat(corrections.undo(rejection, SIGNED).detection()).isNull();

    assertThat(counted()).extracting(Detection::templateId).containsExactly("B");
    assertThat(topic).containsOnlyKeys(partial.id());
  }

  @Test
  void wholeAiringsThatAMistakenUploadDisplacedComeBackWhenItIsRejected() throws IOException {
    books.air("A", "2026-01-05T07:00:00");
    books.air("B", "2026-01-05T07:00:30");
    Instant start = counted().get(0).start();
    Detection both =
        Studio.with(
                Studio.detection("radio", "Z", "=Zenith", start, 0, 60),
                "templateSeconds",
                60,
                "complete",
                true)
            .asBackfill(null);
    books.store.detection(both, null);
    assertThat(counted()).extracting(Detection::templateId).containsExactly("Z");

    Correction rejection = correct(both, Correction.Action.REJECT, null);
    assertThat(counted()).extracting(Detection::templateId).containsExactly("A", "B");

    corrections.undo(rejection, SIGNED);
    assertThat(counted()).extracting(Detection::templateId).containsExactly("Z");
  }

  @Test
  void anOverrideDoesNotPassToAnotherAdvertiserAndComesBackWithItsLine() throws IOException {
    override("2026-01-05", null);

    books.keep("week", SampleStore.HEADER + LINE.replace(",A,", ",Z,"));
    assertThat(cells("verdict")).containsExactly("missed", "missed");
    books.keep("week", SampleStore.HEADER + LINE.replace("1,radio,A", "2,radio,Z"));
    books.keep("week", SampleStore.HEADER + LINE);
    assertThat(cells("verdict")).containsExactly("aired", "missed");
  }

  @Test
  void aReassignmentOutlastsARejectionAndEachUndoGoesOneStepBack() throws IOException {
    books.air("Z", "2026-01-05T07:00");
    Detection original = counted().get(0);
    List<Correction> made =
        List.of(
            correct(original, Correction.Action.REASSIGN, "A"),
            correct(original, Correction.Action.REJECT, null),
            correct(original, Correction.Action.CONFIRM, null));

    assertThat(cells("verdict")).containsExactly("aired", "missed");
    assertThat(books.store.airings(new Scope(List.of("=Zenith"))).count(AiringFilter.ALL)).isZero();
    assertThat(books.store.airings().find(original.id()).orElseThrow().original())
        .isEqualTo(original);
    corrections.undo(made.get(2), SIGNED);
    assertThat(counted()).isEmpty();
    corrections.undo(made.get(1), SIGNED);
    assertThat(counted())
        .extracting(Detection::templateId, Detection::reviewed)
        .containsExactly(tuple("A", "reassigned"));
    corrections.undo(made.get(0), SIGNED);
    assertThat(counted()).containsExactly(original);
  }

  @Test
  void theSecondOfTwoPeopleLearnsOfTheFirst() throws IOException {
    books.air("A", "2026-01-05T07:00");
    Detection found = counted().get(0);
    correct(found, Correction.Action.REJECT, null);

    assertThatThrownBy(() -> correct(found, Correction.Action.REJECT, null))
        .hasMessageContaining("desk has already rejected");
    assertThatThrownBy(
            () -> corrections.correct(found.id(), Correction.Action.CONFIRM, null, 1, SIGNED))
        .hasMessageContaining("(listened)");
  }

  @Test
  void correctionsFromOtherHostsMayComeEarlyTwiceAndForEitherReceiver() throws IOException {
    Detection first =
        Studio.with(
            Studio.detection("radio", "A", "Acme", books.at("2026-01-05T07:00")), "receiver", "a");
    Detection second =
        Studio.with(
            Studio.detection("radio", "A", "Acme", first.start().plusSeconds(2)), "receiver", "b");
    Correction rejection = Correction.of(Correction.Action.REJECT, second, null, SIGNED);

    corrections.collect(rejection);
    corrections.collect(rejection);
    corrections.collect(Correction.of(Correction.Action.REJECT, first, null, SIGNED));
    books.store.collected().detection(first, null);
    books.store.collected().detection(second, null);
    assertThat(counted()).isEmpty();

    corrections.collect(
        rejection.undone(second, new Correction.Signature("desk", Bus.START.plusSeconds(1), null)));
    assertThat(counted()).containsExactly(first);
  }

  @Test
  void anAmbiguousAiringPutsAUnitOfEachAdInDoubtUnlessEitherWouldDo() throws IOException {
    Detection either =
        Studio.with(
            Studio.detection("radio", "A", "Acme", books.at("2026-01-05T07:00")),
            "alternatives",
            List.of("B"));
    books.store.detection(either, null);
    String both = "1,radio,A,2026-01-05,,,,,1,day\n2,radio,B,2026-01-05,,,,,1,day\n";

    assertThat(books.verdicts(both))
        .containsExactly("1 unverifiable 07:00", "2 unverifiable 07:00");
    assertThat(books.verdicts("1,radio,\"A, B\",2026-01-05,,,,,1,day"))
        .containsExactly("1 aired 07:00");
    assertThat(books.store.airings().inDoubt(AiringFilter.ALL, null, 10).items()).hasSize(1);
    correct(either, Correction.Action.REASSIGN, "B");
    assertThat(books.verdicts(both)).containsExactly("1 missed", "2 aired 07:00");
  }

  @Test
  void theReviewQueueHoldsWhatMayBeWrongWithTheLeastSureFirst() throws IOException {
    double[] confidences = {0.8, 0.95, 0.55, 0.8, 0.7};
    for (int hour = 0; hour < confidences.length; hour++) {
      Instant start = books.at("2026-01-05T07:00").plusSeconds(3600L * hour);
      books.store.detection(
          Studio.with(
              Studio.detection("radio", "A", "Acme", start, 0, 12),
              "confidence",
              confidences[hour]),
          null);
    }

    AiringLog.Page first = books.store.airings().inDoubt(AiringFilter.ALL, null, 3);
    AiringLog.Page second = books.store.airings().inDoubt(AiringFilter.ALL, first.next(), 3);

    assertThat(first.items())
        .extracting(one -> one.detection().confidence())
        .containsExactly(0.55, 0.7, 0.8);
    assertThat(second.items())
        .singleElement()
        .isNotIn(first.items())
        .matches(one -> one.detection().confidence() == 0.8);
  }

  @Test
  void anOverrideLapsesWhenTheAiringThatItVouchedForTurnsUp() throws IOException {
    Correction override = override("2026-01-05", null);
    assertThat(cells("verdict")).containsExactly("aired", "missed");

    books.air("A", "2026-01-05T07:00");

    assertThat(cells("verdict")).containsExactly("aired", "missed");
    assertThat(books.judge("week").applies(override)).isFalse();
    assertThat(books.judge("week").notes()).singleElement().asString().contains("is not applied");
  }

  @Test
  void aWeeklyOverrideHoldsWhenTheAdAirsAgain() throws IOException {
    books.keep("week", SampleStore.HEADER + WEEK);
    override("2026-01-05", null);

    books.hear("2026-01-06T00:00", "2026-01-13T00:00");
    books.air("A", "2026-01-07T07:00");

    assertThat(cells("verdict")).containsExactly("aired", "aired", "missed");
  }

  @Test
  void anOverrideStaysOnItsRowThroughARevisionThatMovesAndChangesIt() throws IOException {
    String other = LINE.replace(",A,", ",B,");
    books.keep("week", SampleStore.HEADER + LINE + other);
    assertThatThrownBy(() -> override("2026-01-05", null)).hasMessageContaining("lineKey");
    override("2026-01-05", cells("lineKey").get(2));
    assertThat(cells("verdict")).containsExactly("missed", "missed", "aired", "missed");

    books.keep(
        "week",
        SampleStore.HEADER + other.replace(",2,day", ",3,day") + LINE.replace("06:00", "05:00"));

    assertThat(cells("verdict")).containsExactly("aired", "missed", "missed", "missed", "missed");
    assertThat(books.store.orderSheets().revisions("week")).hasSize(3);
  }

  @Test
  void aSheetThatIsKeptTwiceIsWarnedOfAndItsMissedUnitsSayWhy() throws IOException {
    books.air("A", "2026-01-05T07:00");
    books.keep("again", SampleStore.HEADER + LINE);

    assertThat(books.judge("again").order().notes())
        .singleElement()
        .asString()
        .contains("\"week.csv\" buys the same ads");
    assertThat(SampleStore.json(books.judge("again")).findValuesAsText("reason"))
        .containsOnly("its airings count for another line or sheet");
  }

  @Test
  void aKeptOrderFollowsAStationAndAnAdThatComeAfterIt() throws IOException {
    books.keep("week", SampleStore.HEADER + LINE.replace("radio,A", "wxyz fm,new"));
    assertThat(books.judge("week").order().notes()).hasSize(2);

    books.load("NEW");
    books.settings =
        books.settings.withChannelZones(Map.of("WXYZ-FM", ZoneId.of("America/Chicago")));
    books.store.detection(
        Studio.detection("WXYZ-FM", "NEW", "Acme", Instant.parse("2026-01-05T13:00:00Z")), null);

    assertThat(books.judge("week").order().notes()).isEmpty();
    assertThat(cells("verdict")).first().isEqualTo("aired");
  }
}
