package io.spotwatch.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.StoredClips;
import io.spotwatch.audit.report.format.Clips;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Loudness;
import io.spotwatch.base.event.Pictures;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.support.Bus;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Scratch;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several receivers of one channel, as a collector's store counts them. */
class RedundancyTest {
  private static Detection heard(
      String receiver, String ad, double adSeconds, double startSeconds, double from, double to) {
    ObjectNode json =
        Json.read(
            Json.write(
                Studio.detection(
                    "radio",
                    ad,
                    "Acme",
                    Bus.START.plusMillis(Math.round(startSeconds * 1000)),
                    from,
                    to)),
            ObjectNode.class);
    json.put("id", receiver + ":" + ad + "@" + startSeconds)
        .put("receiver", receiver)
        .put("templateSeconds", adSeconds);
    json.put("complete", to - from == adSeconds).put("coverage", (to - from) / adSeconds);
    return Json.read(json.toString(), Detection.class);
  }

  private static Detection whole(String receiver, double adSeconds, double startSeconds) {
    return heard(receiver, "ad", adSeconds, startSeconds, 0, adSeconds);
  }

  private static List<String> counted(List<Detection> arriving) {
    return settled(arriving).stream().map(Detection::id).toList();
  }

  /** What counts, when each detection arrives twice. */
  private static List<Detection> settled(List<Detection> arriving) {
    try (Store store = Stores.open(Scratch.folder())) {
      for (Detection detection : Stream.concat(arriving.stream(), arriving.stream()).toList()) {
        store.collected().detection(detection, null);
      }
      List<Detection> counted = Stores.counted(store.airings(), "radio");
      assertThat(Stores.publish(store, new HashMap<>())).hasSameSizeAs(counted);
      return counted;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Property(tries = 60, seed = "1")
  void eachOfSomeRepeatsCountsOnceWhateverTheSkewAndTheOrder(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    double seconds = List.of(1.0, 2.0, 3.0, 5.0, 30.0).get(random.nextInt(5));
    int repeats = 1 + random.nextInt(4);
    List<Deque<Detection>> hosts = new ArrayList<>();
    for (int host = 2 + random.nextInt(2); host > 0; host--) {
      String receiver = "host-" + host;
      double skew = random.nextInt(9) * 0.25;
      hosts.add(
          IntStream.range(0, repeats)
              .mapToObj(i -> whole(receiver, seconds, skew + i * seconds))
              .collect(Collectors.toCollection(ArrayDeque::new)));
    }
    List<Detection> arriving = new ArrayList<>();
    for (; !hosts.isEmpty(); hosts.removeIf(Deque::isEmpty)) {
      arriving.add(hosts.get(random.nextInt(hosts.size())).remove());
    }

    assertThat(counted(arriving)).hasSize(repeats);
  }

  @Test
  void theWholeAiringCountsInPlaceOfAnotherHostsPartsWhicheverComesFirst() throws IOException {
    Detection head = heard("a", "ad", 30, 0, 0, 8);
    Detection tail = heard("a", "ad", 30, 24, 24, 30);
    Detection whole = whole("b", 30, 1.9);

    assertThat(counted(List.of(head, tail, whole))).containsExactly(whole.id());
    assertThat(counted(List.of(tail, whole, head))).containsExactly(whole.id());
    assertThat(counted(List.of(whole, head, tail))).containsExactly(whole.id());
  }

  /** A cut-off ad may be published after the one that follows it, so any order can arrive. */
  @Property(tries = 150, seed = "1")
  void anAdThatIsStoppedAndPlayedAgainIsOnePartAndOneWhole(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    double part = 2.5 + random.nextInt(4);
    double skew = random.nextInt(17) * 0.25 - 2;
    List<Detection> arriving =
        new ArrayList<>(
            List.of(
                heard("a", "ad", 30, 0, 0, part),
                whole("a", 30, part),
                heard("b", "ad", 30, skew, 0, part),
                whole("b", 30, skew + part)));
    Map<String, Boolean> complete =
        arriving.stream().collect(Collectors.toMap(Detection::id, Detection::complete));
    Collections.shuffle(arriving, random);

    assertThat(counted(arriving))
        .as("%s", arriving.stream().map(Detection::id).toList())
        .map(complete::get)
        .containsExactlyInAnyOrder(false, true);
  }

  @Test
  void anAiringThatTwoHostsHeardBetweenThemIsComplete() {
    Detection head = heard("a", "ad", 30, 0, 0, 20);
    Detection tail = heard("b", "ad", 30, 11, 10, 30);

    assertThat(settled(List.of(head, tail)))
        .isEqualTo(settled(List.of(tail, head)))
        .extracting(Detection::start, Detection::end, Detection::complete, Detection::coverage)
        .containsExactly(tuple(Bus.START, Bus.START.plusSeconds(30), true, 1.0));
  }

  @ParameterizedTest
  @CsvSource({"3, unverifiable", "30, missed"})
  void noMakeGoodIsClaimedWhereTwoHostsDetectionsCouldBeTwoShortAdsInARow(
      double seconds, String verdict, @TempDir Path folder) throws IOException {
    try (SampleStore sample = new SampleStore(folder)) {
      sample.hear("2026-01-05T05:00", "2026-01-05T08:00");
      sample.store.detection(heard("a", "A", seconds, 14.5, 0, seconds), null);
      sample.store.detection(heard("b", "A", seconds, 16, 0, seconds), null);

      assertThat(sample.verdicts("1,radio,A,2026-01-05,,,06:00,07:00,2"))
          .containsExactly("1 aired 06:00", "1 " + verdict);
    }
  }

  @Test
  void aCorrectionByEitherHostsBackfillWithdrawsTheAiringOnce() throws IOException {
    Detection wrongOnA = heard("a", "old", 30, 0, 0, 20);
    Detection wrongOnB = heard("b", "old", 30, 1, 0, 20);
    Detection rightOnB = heard("b archive", "new", 30, 1, 0, 30).asBackfill(wrongOnB.id());
    Detection rightOnA = heard("a archive", "new", 30, 0, 0, 30).asBackfill(wrongOnA.id());

    assertThat(counted(List.of(wrongOnA, wrongOnB, rightOnB, rightOnA)))
        .containsExactly(rightOnA.id());
  }

  @Test
  void twoAdsAtOneTimeAreOneAiringUnlessOneRanInTheOthersGap() {
    Detection cut = heard("a", "cut", 15, 0, 0, 15);
    Detection otherCut = heard("a", "other", 15, 15, 0, 15);
    Detection whole = whole("b", 30, 1);
    Detection holed =
        Studio.with(whole, "complete", false, "gaps", List.of(new Detection.Gap(5, 25)));

    assertThat(counted(List.of(cut, otherCut, whole))).containsExactly(whole.id());
    assertThat(counted(List.of(holed, heard("a", "cut", 15, 7, 0, 15)))).hasSize(2);
    assertThat(counted(List.of(heard("b", "cut", 15, 2, 0, 15), otherCut)))
        .as("neighbours on two clocks")
        .hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theReceiverThatSawThePicturesNamesTheVersionWhicheverComesFirst(boolean isOwn)
      throws IOException {
    Detection heard = Studio.with(heard("radio", "a", 30, 0, 0, 30), "alternatives", List.of("b"));
    Detection seen =
        heard("tv", "b", 30, 0.4, 0, 30).inspected(new Pictures(true, List.of("a"), null), null);

    for (List<Detection> arriving : List.of(List.of(heard, seen), List.of(seen, heard))) {
      try (Store store = Stores.open(Scratch.folder())) {
        for (Detection detection : arriving) {
          (isOwn ? store : store.collected()).detection(detection, null);
        }
        assertThat(Stores.counted(store.airings(), "radio"))
            .singleElement()
            .satisfies(
                counted -> {
                  assertThat(counted.templateId()).isEqualTo("b");
                  assertThat(counted.alternatives()).isEmpty();
                });
      }
    }
  }

  private static Store storeOfVersions() throws IOException {
    Store store = Stores.open(Scratch.folder());
    store.library(
        Stream.of("a", "b", "c")
            .collect(
                Collectors.toMap(
                    id -> id,
                    id ->
                        new TemplatePeriod.Details(
                            id,
                            false,
                            "Acme",
                            null,
                            null,
                            List.of(),
                            30.0,
                            Map.of("advertiser", "Acme", "title", id),
                            null,
                            null))),
        Bus.START);
    return store;
  }

  private static Detection onlyCounted(Detection... arriving) throws IOException {
    try (Store store = storeOfVersions()) {
      for (Detection detection : arriving) {
        store.detection(detection, null);
      }
      List<Detection> counted = Stores.counted(store.airings(), "radio");
      assertThat(counted).hasSize(1);
      return counted.get(0);
    }
  }

  @Test
  void aSecondLookAmongMoreVersionsOrWithLoudnessTakesThePlaceOfTheFirst() throws IOException {
    Detection heard = heard("tv", "a", 30, 0, 0, 30);
    Detection told = heard.inspected(new Pictures(true, List.of("b"), null), null);
    Detection doubted =
        Studio.with(heard, "alternatives", List.of("b", "c"))
            .inspected(new Pictures(true, List.of(), "they fit none of the versions"), null);
    Detection measured =
        told.inspected(told.pictures(), new Loudness("ebu-r128", -23.0, -3.0, true, null));

    assertThat(onlyCounted(told, doubted).alternatives()).containsExactly("b", "c");
    assertThat(onlyCounted(doubted, told).alternatives()).containsExactly("b", "c");
    assertThat(onlyCounted(told, measured).loudness()).isEqualTo(measured.loudness());
    assertThat(onlyCounted(measured, told).loudness()).isEqualTo(measured.loudness());
  }

  @Test
  void twoPartsRuleOutVersionsTogetherAndHaveNoLoudnessOfTheWhole() throws IOException {
    Loudness ofPart = new Loudness("ebu-r128", -23.0, -3.0, true, null);
    List<String> others = List.of("b", "c");

    Detection both =
        onlyCounted(
            Studio.with(heard("one", "a", 30, 0, 0, 15), "alternatives", others)
                .inspected(new Pictures(true, List.of("b"), null), ofPart),
            Studio.with(heard("two", "a", 30, 15, 15, 30), "alternatives", others)
                .inspected(new Pictures(true, List.of("c"), null), ofPart));

    assertThat(both.complete()).isTrue();
    assertThat(both.wasToldByPictures()).isTrue();
    assertThat(both.loudness().pass()).isNull();
    assertThat(both.reviewedAs("b", Map.of(), 30).wasToldByPictures()).isFalse();
  }

  @Test
  void partsThatNameOtherVersionsAreOneWholeAiringOfTheVersionThatBothAllow() throws IOException {
    Detection opening = heard("one", "a", 30, 0, 0, 12);
    Detection rest =
        Studio.with(heard("two", "b", 30, 12, 12, 30), "alternatives", List.of("a", "c"));
    Detection told = opening.inspected(new Pictures(true, List.of("b", "c"), null), null);
    Detection notB =
        Studio.with(opening, "alternatives", List.of("c"))
            .inspected(new Pictures(true, List.of("b"), null), null);
    Detection notA = rest.inspected(new Pictures(true, List.of("a"), null), null);

    assertThat(
            List.of(
                onlyCounted(told, rest),
                onlyCounted(rest, told),
                onlyCounted(notB, notA),
                onlyCounted(notA, notB)))
        .allMatch(both -> both.complete() && both.alternatives().isEmpty())
        .allMatch(both -> both.templateId().equals(both.metadata().get("title")))
        .extracting(Detection::templateId)
        .containsExactly("a", "a", "c", "c");
  }

  @Test
  void aProofDoesNotShowTheMasterOfAVersionThatAnotherPartRuledOut() throws IOException {
    Evidence clip = Evidence.of("audio/wav", 1, "00", Bus.START, 18);
    Evidence onAir = Evidence.of(Evidence.JPEG, 1, "01", Bus.START, 0);
    Map<String, Evidence> masters =
        Map.of(
            "a", Evidence.of(Evidence.JPEG, 1, "02", null, 0),
            "b", Evidence.of(Evidence.JPEG, 1, "03", null, 0));
    Detection opening =
        heard("one", "a", 30, 0, 0, 12).inspected(new Pictures(true, List.of("b"), null), null);
    Detection rest =
        Studio.with(heard("two", "b", 30, 12, 12, 30), "alternatives", List.of("a"))
            .withEvidence(clip.withPictures(List.of(new Evidence.Still(20, onAir, masters)), null));

    try (Store store = storeOfVersions()) {
      store.detection(rest, Files.write(Scratch.folder().resolve("clip"), new byte[4]));
      store.detection(opening, null);
      Clips.Clip shown =
          (Clips.Clip) new StoredClips(store.airings(), ReportSettings.DEFAULT).of(rest.id());

      assertThat(shown.templateId()).isEqualTo("a");
      assertThat(shown.evidence().stills().get(0).masters()).containsOnlyKeys("a");
    }
  }
}
