package io.spotwatch.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.ledger.journal.Forwarder;
import io.spotwatch.ledger.journal.Journal;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.shared.Lease;
import io.spotwatch.ledger.shared.SegmentIndex;
import io.spotwatch.match.library.FolderMirror;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two daemons' stores on one database and bucket, stepped by hand. */
class SharedStoreTest {
  private final ManualClock clock = new ManualClock(Bus.START);
  private final StorageAlarm alarm = new StorageAlarm(new SimpleMeterRegistry(), clock);

  @TempDir Path folder;
  private Store one;
  private Store other;

  @BeforeEach
  void open() {
    StoreSettings site = Stores.onServers(folder.resolve("one"));
    one = Store.open(site, EnumSet.allOf(Outbox.Kind.class), alarm, clock);
    other =
        Store.open(
            new StoreSettings(folder.resolve("other"), site.server(), site.bucket()),
            EnumSet.allOf(Outbox.Kind.class),
            alarm,
            clock);
  }

  @AfterEach
  void close() {
    Stream.of(one, other).filter(Objects::nonNull).forEach(Store::close);
  }

  @Test
  void twoWritersOfTheSameAiringsAtOnceCountEachOnce() throws Exception {
    SideCalls writers = new SideCalls("writer", 2);
    for (SideCalls.Call<Object> writing :
        Stream.of(one, other)
            .map(
                store ->
                    writers.start(
                        () -> {
                          for (int minute = 0; minute < 40; minute++) {
                            Detection found =
                                Studio.detection(
                                    "radio",
                                    "ad",
                                    "Acme",
                                    Bus.START
                                        .plusSeconds(60L * minute)
                                        .plusMillis(store == one ? 0 : 300));
                            store.detection(
                                found.withEvidence(Evidence.of("audio/ogg", 9, "", null, 36)),
                                Files.write(store.folder().spool().resolve("clip"), new byte[9]));
                          }
                          return null;
                        }))
            .toList()) {
      writing.await();
    }

    List<ObjectStore.Item> clips = new ArrayList<>();
    one.objects().list("evidence", clips::addAll);
    assertThat(Stores.counted(other.airings(), "radio")).hasSize(40);
    assertThat(clips).hasSize(40);
    assertThat(one.outbox().depth()).isEqualTo(40);
  }

  @Test
  void aLeaseMovesOnlyAfterItsHolderHasLetGoAndTheOldHolderIsFenced() throws IOException {
    Lease first = one.hosts().lease("alerts");
    Lease second = other.hosts().lease("alerts");
    one.hosts().step();
    String term = first.term().orElseThrow();

    int beats = 0;
    for (; second.term().isEmpty(); beats++) {
      other.hosts().step();
      assertThat(first.term().isPresent() && second.term().isPresent()).isFalse();
      clock.advance(Duration.ofSeconds(1));
    }

    assertThat(beats).isEqualTo(11);
    assertThatThrownBy(
            () -> one.shelves().put(Shelves.Table.ALERTS, Map.of("book", "stale"), Set.of(), term))
        .isInstanceOf(ConflictException.class);
    one.hosts().step();
    assertThat(first.lastTerm()).isEmpty();
    other.hosts().close();
    one.hosts().step();
    assertThat(first.term()).isPresent().get().isNotEqualTo(term);
  }

  @Test
  void aHostThatLagsNeitherTurnsTheHistoryBackNorClaimsToHaveSearchedForANewAd()
      throws IOException {
    Map<String, TemplatePeriod.Details> old = Map.of("old", Studio.details("a"));
    Map<String, TemplatePeriod.Details> both =
        Map.of("old", Studio.details("a"), "new", Studio.details("b"));
    one.library(both, Bus.START.plusSeconds(5), 2);
    other.library(old, Bus.START.plusSeconds(1), 1);
    other.library(both, Bus.START.plusSeconds(4), 2);
    other.heard(
        List.of(
            new CoverageInterval(
                "radio",
                Bus.START.plusSeconds(1),
                Bus.START.plusSeconds(4),
                Bus.START.plusSeconds(1)),
            new CoverageInterval(
                "radio",
                Bus.START.plusSeconds(4),
                Bus.START.plusSeconds(60),
                Bus.START.plusSeconds(4))));

    Ad added = one.airings().ads().ofTemplate("new").orElseThrow();
    assertThat(added.allPeriods()).singleElement().extracting(TemplatePeriod::unloadedAt).isNull();
    assertThat(
            one.coverage()
                .searchedFor(
                    added,
                    "radio",
                    null,
                    one.coverage().heard("radio", Bus.START, Bus.START.plusSeconds(99))))
        .isEqualTo(Periods.between(Bus.START.plusSeconds(4), Bus.START.plusSeconds(60)));
  }

  @Test
  void theJournalOutlastsARestartAndHoldsOffsetsUntilItsDetectionsArePublished() throws Exception {
    Detection found =
        Studio.detection("radio", "ad", "Acme", Bus.START)
            .withEvidence(Evidence.of("audio/ogg", 3, "", null, 36));
    new Journal(folder, () -> 0).detection(found, Files.write(folder.resolve("clip"), new byte[3]));
    Forwarder forwarder =
        new Forwarder(new Journal(folder, () -> 0), one, alarm, new SimpleMeterRegistry(), clock);
    long seq = forwarder.backlog().newestSeq();
    clock.advance(Duration.ofSeconds(6));
    assertThat(alarm.fault().orElseThrow()).contains("1 event");

    forwarder.step();
    forwarder.step();

    assertThat(alarm.fault()).isEmpty();
    assertThat(other.airings().find(found.id()).orElseThrow().evidence().bytes()).hasSize(3);
    assertThat(forwarder.backlog().isPublishedThrough(seq, Set.of("radio"))).isFalse();
    other.outbox().settle(other.outbox().due(9, Set.of()), List.of());
    forwarder.step();
    assertThat(forwarder.backlog().isPublishedThrough(seq, Set.of("radio"))).isTrue();
    assertThat(folder.resolve(Journal.FOLDER)).isEmptyDirectory();
  }

  @Test
  void theArchivesRetentionLeavesNoObject() throws IOException {
    SegmentIndex index = one.segments().orElseThrow();
    for (int day = 0; day < 3; day++) {
      index.upload(
          "archive/radio/day/" + day + "-1.seg",
          "radio",
          day,
          Files.write(folder.resolve("segment"), new byte[100]),
          Bus.START.plus(Duration.ofDays(day)));
    }

    assertThat(index.expire(Bus.START.plusSeconds(1), Long.MAX_VALUE)).isEqualTo(200);
    assertThat(index.expire(Bus.START, 150)).isEqualTo(100);

    List<ObjectStore.Item> left = new ArrayList<>();
    one.objects().list("archive", left::addAll);
    assertThat(left).extracting(ObjectStore.Item::key).containsExactly("archive/radio/day/2-1.seg");
  }

  @Test
  void foldersFollowEachOtherAndAnEmptyOrStaleOneTakesNothingAway() throws IOException {
    Path ads = Files.createDirectories(folder.resolve("ads"));
    Files.writeString(ads.resolve("a.wav"), "a");
    Files.writeString(Files.createDirectories(ads.resolve(".retired/1")).resolve("old.wav"), "old");
    Path stale = Files.createDirectories(folder.resolve("stale"));
    Files.writeString(stale.resolve("old.wav"), "old");
    FolderMirror first = new FolderMirror(ads, one.libraryFiles(), clock);
    FolderMirror second = new FolderMirror(stale, other.libraryFiles(), clock);
    IOConsumer<FolderMirror> settle =
        mirror -> {
          mirror.sync();
          clock.advance(Duration.ofSeconds(2));
          mirror.sync();
        };

    IOConsumer.forAll(settle, first, second, first);
    assertThat(stale.resolve("a.wav")).hasContent("a");
    assertThat(List.of(ads.resolve("old.wav"), stale.resolve("old.wav"))).noneMatch(Files::exists);

    Files.writeString(ads.resolve("a.wav"), "first");
    Files.writeString(stale.resolve("a.wav"), "second");
    Files.writeString(stale.resolve("b.wav"), "b");
    IOConsumer.forAll(settle, first, second, first);
    assertThat(stale.resolve("a.wav")).hasContent("first");
    assertThat(ads.resolve("b.wav")).hasContent("b");
    try (Stream<Path> kept = Files.walk(stale.resolve(".conflicts"))) {
      assertThat(kept.filter(file -> file.endsWith("a.wav")))
          .singleElement()
          .satisfies(file -> assertThat(file).hasContent("second"));
    }

    Files.delete(stale.resolve("b.wav"));
    Folders.deleteTree(ads.resolve(".retired"));
    Files.delete(ads.resolve(".shared.json"));
    IOConsumer.forAll(settle, first, second, first);
    one.libraryFiles().sweep(Instant.now().plusSeconds(60));
    assertThat(one.libraryFiles().list().digests()).containsOnlyKeys("a.wav", ".retired/1/old.wav");
    List<ObjectStore.Item> masters = new ArrayList<>();
    one.objects().list("masters", masters::addAll);
    assertThat(masters).hasSize(2);
  }
}
