package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.ledger.ad.Advertisers;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.support.Bus;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Orders;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What becomes of past airings when the library changes. */
class AdIdentityTest {
  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(Bus.START);
  private final Map<String, TemplatePeriod.Details> library = new HashMap<>();
  private final Map<String, AiringRecord> topic = new HashMap<>();
  private Store store;

  @BeforeEach
  void open() {
    store = Stores.open(folder, clock);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private void load(String id, String contentId, String... details) throws IOException {
    library.put(id, Studio.details(contentId, details));
    reload();
  }

  private void reload() throws IOException {
    clock.advance(Duration.ofMinutes(1));
    store.library(library, clock.now());
  }

  private Detection air(String id) throws IOException {
    clock.advance(Duration.ofMinutes(1));
    Detection found =
        Studio.with(
            Studio.detection("radio", id, "", clock.now()), "metadata", library.get(id).metadata());
    store.detection(found, null);
    return found;
  }

  private List<String> published() throws IOException {
    return Stores.publish(store, topic).values().stream()
        .sorted(Comparator.comparing(AiringRecord::start))
        .map(
            airing ->
                airing.templateId()
                    + " "
                    + airing.advertiser()
                    + (airing.outOfFlight() ? " out" : ""))
        .toList();
  }

  private long delivered(String creative, String advertiser) {
    Records records = new Records(store.airings(), store.coverage(), ReportSettings.DEFAULT);
    String sheet =
        "channel,creative,advertiser,startDate,count,per\nradio,%s,%s,2026-01-05,9,day"
            .formatted(creative, advertiser);
    Order order =
        Orders.read(
            "order",
            sheet.getBytes(UTF_8),
            Orders.context(ReportSettings.DEFAULT, records.knownNames(), null));
    return new Reconciliation(records, order.orThrow(), ReportSettings.DEFAULT, clock.now())
        .tally()
        .delivered();
  }

  @Test
  void anAdvertiserThatIsFilledInOrRespeltReachesTheAiringsOfEveryMaster() throws IOException {
    load("N", "first");
    air("N");
    assertThat(published()).containsExactly("N null");
    load("N", "first", "advertiser", "Nort");
    load("N", "second", "advertiser", "Nort");
    air("N");

    load("N", "second", "advertiser", "Nörth Ltd");

    assertThat(published()).containsExactly("N Nörth Ltd", "N Nörth Ltd");
    assertThat(delivered("N", "Nörth Ltd")).isEqualTo(2);
    assertThat(
            store
                .airings()
                .find(Stores.counted(store.airings(), "radio").get(0).id())
                .orElseThrow()
                .version())
        .hasValueSatisfying(
            version -> assertThat(version.period().details().contentId()).isEqualTo("first"));
  }

  @Test
  void anotherAdvertisersMasterUnderTheSameIdIsAnotherAdInOneStepOrTwo() throws IOException {
    load("N", "first", "advertiser", "Client A", "title", "Secret");
    air("N");
    load("N", "second", "advertiser", "Client A");
    load("N", "second", "advertiser", "Client B");
    air("N");
    load("N", "third", "advertiser", "Client C");
    air("N");

    assertThat(published()).containsExactly("N Client A", "N Client B", "N Client C");
    assertThat(topic.values()).filteredOn(airing -> airing.title() != null).hasSize(1);
    assertThat(delivered("N", "Client B")).isEqualTo(1);
  }

  @Test
  void aNewIdKeepsTheAiringsWhetherItIsEditedOrAddedAgain() throws IOException {
    load("typo", "file", "advertiser", "Acme");
    Detection first = air("typo");
    published();
    library.clear();
    load("second", "file", "advertiser", "Acme");
    library.clear();
    reload();
    load("right", "file", "advertiser", "Acme", "aliases", "4711, 0815");
    air("right");

    assertThat(published()).containsExactly("right Acme", "right Acme");
    assertThat(topic).containsKey(first.id());
    assertThat(Stream.of("right", "typo", "0815").map(name -> delivered(name, "")))
        .containsOnly(2L);
    load("typo", "another", "advertiser", "Acme");
    assertThat(delivered("typo", "")).as("the id is another ad's now").isZero();
  }

  @Test
  void oneFileIsOneAdThroughNewIdsAndAdvertisersUnlessItIsRetiredInBetween() throws IOException {
    load("P", "file", "advertiser", "Wrong");
    air("P");
    library.clear();
    load("P9", "file", "advertiser", "Wrong");
    load("P9", "file", "advertiser", "Right");
    assertThat(published()).containsExactly("P9 Right");

    library.clear();
    reload();
    load("S", "file", "advertiser", "South");
    assertThat(published()).containsExactly("P9 Right");
  }

  @Test
  void airingsFollowTheirFilesWhenIdsAreSwappedOrTakenFromARetiredAd() throws IOException {
    Function<String, TemplatePeriod.Details> file =
        name -> Studio.details(name, "advertiser", "Acme");
    library.putAll(Map.of("C", file.apply("one"), "D", file.apply("other")));
    reload();
    air("C");

    library.putAll(Map.of("D", file.apply("one"), "C", file.apply("other")));
    reload();
    assertThat(published()).containsExactly("D Acme");
    library.putAll(Map.of("C", file.apply("one"), "D", file.apply("other")));
    reload();
    assertThat(published()).containsExactly("C Acme");

    library.remove("D");
    reload();
    library.put("D", library.remove("C"));
    reload();
    assertThat(published()).containsExactly("D Acme");
  }

  @Test
  void aMergeTakesTheAiringsAndCanBeUndone() throws IOException {
    load("A", "one", "advertiser", "Acme");
    load("B", "other", "advertiser", "Unknown");
    air("B");

    load("B", "other", "advertiser", "Unknown", "versionOf", "A");
    load("A", "one", "advertiser", "Acme Inc");
    assertThat(published()).containsExactly("A Acme Inc");
    assertThat(delivered("A", "")).isEqualTo(1);

    load("B", "other", "advertiser", "Unknown");
    assertThat(published()).containsExactly("B Unknown");
  }

  @Test
  void aRenamedAdIsMergedWholeAndKeepsNothingOfTheOtherOnceItIsSeparated() throws IOException {
    load("A", "one", "advertiser", "Acme", "title", "Secret");
    load("typo", "other", "advertiser", "Bolt");
    air("typo");
    library.remove("typo");
    load("B", "other", "advertiser", "Bolt");
    load("B", "other", "advertiser", "Acme", "title", "Secret", "versionOf", "A");
    air("B");
    assertThat(published()).containsExactly("A Acme", "A Acme");

    load("B", "other", "advertiser", "Bolt");

    assertThat(published()).containsExactly("B Bolt", "B Bolt");
    assertThat(topic.values()).map(AiringRecord::title).containsOnlyNulls();
  }

  @Test
  void newDatesCorrectAFlightThatTheyOverlapAndAddToOneThatTheyDoNot() throws IOException {
    load("A", "one", "advertiser", "Acme", "until", "2026-01-04T00:00:00Z");
    air("A");
    assertThat(published()).containsExactly("A Acme out");
    assertThat(delivered("A", "")).isEqualTo(1);

    load("A", "one", "advertiser", "Acme", "until", "2026-02-01T00:00:00Z");
    load("A", "one", "advertiser", "Acme", "from", "2026-03-01T00:00:00Z");

    assertThat(published()).containsExactly("A Acme");
  }

  @Test
  void aLargeChangeGoesOnAfterARestart() throws IOException, SQLException {
    load("A", "one", "advertiser", "Acme");
    store.close();
    Stores.fill(
        folder,
        IntStream.range(0, 500)
            .mapToObj(
                at -> Studio.detection("radio", "A", "Acme", clock.now().plusSeconds(60L * at)))
            .iterator());
    open();
    load("A", "one", "advertiser", "Acme Inc");
    assertThat(store.airings().advertisers()).hasSize(2);

    store.close();
    open();
    while (store.settleSomeAgain()) {
      assertThat(store.hasSettledFor(Instant.MIN)).isFalse();
    }

    assertThat(published()).hasSize(500).containsOnly("A Acme Inc");
  }

  @ParameterizedTest
  @CsvSource({
    "Acme, ACME Inc., true",
    "Acme Ltd, Acme GmbH, true",
    "Amce, Acme, true",
    "Ford, Fort, true",
    "Bean There, BeanThere, true",
    "McDonalds, McDonald’s, true",
    "Müller, Muller Bau, true",
    "Client A, Client B, false",
    "Brand 1000, Brand 1001, false",
    "North, South, false",
    "First Bank, Union Bank, false",
    "The Co, AG, false"
  })
  void aSpellingIsToldFromAnotherName(String one, String other, boolean areAlike) {
    assertThat(Advertisers.areAlike(one, other)).isEqualTo(areAlike);
  }
}
