package io.spotwatch.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
  @TempDir Path data;
  private Store store;

  @BeforeEach
  void open() {
    store = Stores.open(data);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private static Detection at(double seconds, String templateId, double from, double to) {
    return Studio.detection(
        "radio", templateId, "Acme", Bus.START.plusMillis((long) (seconds * 1000)), from, to);
  }

  private void addWithClip(int minute) throws IOException {
    Path clip = Files.write(data.resolve("clip"), new byte[1000]);
    assertThat(
            store.detection(
                at(60.0 * minute, "ad", 0, 30)
                    .withEvidence(Evidence.of("audio/ogg", 1000, "", null, 36)),
                clip))
        .isTrue();
  }

  private long clips() throws IOException {
    AtomicLong count = new AtomicLong();
    store.objects().list("evidence", batch -> count.addAndGet(batch.size()));
    return count.get();
  }

  @Test
  void anAiringIsStoredOnceHoweverItComesAgain() throws IOException {
    assertThat(store.detection(at(0, "ad", 0, 12), null)).isTrue();

    assertThat(store.detection(at(0, "ad", 0, 12), null)).as("the same id").isFalse();
    assertThat(store.detection(at(0.6, "ad", 0, 12), null)).as("on another run's clock").isFalse();
    assertThat(store.detection(at(20.3, "ad", 20, 30), null))
        .as("its rest, after a restart")
        .isTrue();
    assertThat(Stores.counted(store.airings(), "radio"))
        .extracting(Detection::airtimeSeconds, Detection::gaps, Detection::supersedes)
        .containsExactly(tuple(30.0, List.of(new Detection.Gap(12, 20)), at(0, "ad", 0, 12).id()));
    assertThat(store.detection(at(30.3, "ad", 0, 30), null)).as("a repeat").isTrue();
    assertThat(store.detection(at(0, "other", 0, 30), null))
        .as("another ad, after the clock was set back")
        .isTrue();
    assertThat(store.outbox().depth()).isEqualTo(4);
  }

  @Test
  void aDamagedRowKeepsNoNeighbourOutAndIsNamedToReaders() throws IOException {
    store.detection(at(0, "ad", 0, 30), null);
    Stores.execute(data, "UPDATE detections SET json = '{\"id\":'");

    assertThat(store.detection(at(0.6, "ad", 0, 30), null))
        .as("the damaged airing again")
        .isFalse();
    assertThat(store.detection(at(30, "ad", 0, 30), null)).as("the next").isTrue();
    assertThat(Stores.counted(store.airings(), "radio")).hasSize(2);
    Stores.execute(data, "UPDATE airings SET json = '{' WHERE seq = 1");
    assertThatThrownBy(() -> Stores.counted(store.airings(), "radio"))
        .hasMessageContainingAll(
            store.hosts().areSeveral() ? "jdbc:postgresql" : "spotwatch.db",
            "row 1",
            "damaged",
            "backup");
  }

  @Test
  void aFullerDetectionWithTheSameIdStandsInPlaceOfTheFirst() throws IOException {
    store.detection(
        at(0, "ad", 0, 12).withEvidence(Evidence.of("audio/ogg", 1, "", null, 18)),
        Files.write(data.resolve("clip"), new byte[1]));
    addWithClip(0);

    Detection whole = Stores.counted(store.airings(), "radio").get(0);
    assertThat(whole.complete()).isTrue();
    assertThat(whole.supersedes()).isNull();
    assertThat(store.airings().find(whole.id()).orElseThrow().evidence().bytes()).hasSize(1000);
    assertThat(store.outbox().due(9, Set.of()))
        .singleElement()
        .extracting(Outbox.Entry::json)
        .isEqualTo(Json.write(whole));
  }

  @Test
  void aSecondWriterIsRefusedAndAReaderIsNot() throws IOException {
    store.heard(List.of(new CoverageInterval("radio", Bus.START, Bus.START.plusSeconds(5), null)));

    assertThatThrownBy(() -> Stores.open(data))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("another Spotwatch");
    assertThat(new StoreReader(Stores.settings(data)).coverage().channels())
        .containsExactly("radio");
  }

  @Test
  void dataFromANewerVersionIsRefusedUntouched() throws IOException {
    store.close();
    boolean isFile = Stores.settings(data).server() == null;
    Stores.execute(
        data,
        isFile ? "PRAGMA user_version = 99" : "UPDATE spotwatch_migrations SET version = '99'");
    byte[] before = isFile ? Files.readAllBytes(data.resolve(Database.FILE_NAME)) : null;
    Path leftOver = Files.createDirectories(data.resolve("spool/x"));

    assertThatThrownBy(() -> Stores.open(data))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("newer Spotwatch");
    assertThatThrownBy(() -> new StoreReader(Stores.settings(data)))
        .hasMessageContaining("newer Spotwatch");
    assertThat(isFile ? Files.readAllBytes(data.resolve(Database.FILE_NAME)) : null)
        .isEqualTo(before);
    assertThat(leftOver).exists();
  }

  @Test
  void aFolderMayHaveAnyName() throws IOException {
    try (Store odd = Stores.open(data.resolve("what? 50% #1 é"))) {
      assertThat(odd.detection(at(0, "ad", 0, 30), null)).isTrue();
      assertThat(Stores.counted(odd.airings(), "radio")).hasSize(1);
    }
  }

  @Test
  void retentionRemovesByAgeAndSizeButNeverWhatIsUnpublished() throws IOException {
    for (int minute = 0; minute < 5; minute++) {
      addWithClip(minute);
    }
    Instant inAYear = Instant.now().plus(Duration.ofDays(365));
    assertThat(store.expireEvidence(new EvidenceRetention(Duration.ofDays(1), 0), inAYear))
        .isZero();

    store.outbox().settle(store.outbox().due(4, Set.of()), List.of());
    assertThat(store.expireEvidence(new EvidenceRetention(Duration.ofDays(1), 3000), Instant.now()))
        .isEqualTo(2);
    assertThat(store.expireEvidence(EvidenceRetention.DEFAULT, inAYear)).isEqualTo(2);
    assertThat(clips()).isEqualTo(1);
    assertThat(store.outbox().due(9, Set.of()))
        .singleElement()
        .satisfies(entry -> assertThat(entry.evidence().size()).hasValue(1000));
  }

  @Test
  void anIdCannotPutEvidenceOutsideItsFolder() throws IOException {
    Detection hostile =
        Json.read(
            Json.write(at(0, "ad", 0, 30))
                .replaceFirst("\"id\":\"[^\"]*", "\"id\":\"../../escaped"),
            Detection.class);

    store.detection(
        hostile.withEvidence(Evidence.of("audio/ogg", 1, "", null, 1)),
        Files.write(data.resolve("clip"), new byte[1]));

    assertThat(clips()).isEqualTo(1);
  }

  @Test
  void coverageGrowsInPlaceAndKeepsItsGaps() throws IOException {
    for (int[] span : new int[][] {{0, 5}, {5, 10}, {2, 8}, {20, 25}}) {
      store.heard(
          List.of(
              new CoverageInterval(
                  "radio",
                  Bus.START.plusSeconds(span[0]),
                  Bus.START.plusSeconds(span[1]),
                  Bus.START)));
    }

    assertThat(store.coverage().heard("radio", Bus.START, Bus.START.plusSeconds(60)))
        .extracting(
            heard -> Bus.secondsAfterStart(heard.from()),
            heard -> Bus.secondsAfterStart(heard.to()))
        .containsExactly(tuple(0.0, 10.0), tuple(20.0, 25.0));
  }

  @Test
  void eachTemplatesTimeInTheLibraryIsKept() throws IOException {
    TemplatePeriod.Details details =
        new TemplatePeriod.Details(
            "content",
            false,
            "Acme",
            null,
            null,
            List.of(),
            30.0,
            Map.of("advertiser", "Acme"),
            null,
            null);

    store.library(Map.of("kept", details, "retired", details), Bus.START);
    store.library(Map.of("kept", details, "added", details), Bus.START.plusSeconds(60));

    assertThat(store.airings().ads().history())
        .containsExactlyInAnyOrder(
            new TemplatePeriod("kept", Bus.START, null, details, false),
            new TemplatePeriod("retired", Bus.START, Bus.START.plusSeconds(60), details, false),
            new TemplatePeriod("added", Bus.START.plusSeconds(60), null, details, false));
  }

  @Test
  void aClipThatIsNotNeededOrThatACrashLeftIsRemoved() throws IOException {
    addWithClip(0);
    store.detection(
        at(0.4, "ad", 0, 30).withEvidence(Evidence.of("audio/ogg", 5, "", null, 36)),
        Files.write(data.resolve("clip"), new byte[5]));
    assertThat(clips()).isEqualTo(1);
    store.objects().put("evidence/2020-01-01/left.ogg", new byte[1]);

    store.expireEvidence(EvidenceRetention.DEFAULT, Instant.now());

    assertThat(clips()).isEqualTo(1);
  }

  @Test
  void textThatADatabaseCannotHoldKeepsNoAiringOut() throws IOException {
    store.detection(Studio.detection("radio", "ad", "Ac\0me'", Bus.START), null);

    assertThat(Stores.counted(store.airings(), "radio"))
        .extracting(Detection::advertiser)
        .containsExactly("Ac\0me'");
    assertThat(Stores.publish(store, new HashMap<>())).hasSize(1);
  }
}
