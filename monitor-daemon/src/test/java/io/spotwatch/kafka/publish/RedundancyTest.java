package io.spotwatch.kafka.publish;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.Store;
import io.spotwatch.support.Bus;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several receivers of one channel, as a collector's store and {@code consume} each count them. */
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

  /** The ids that count, which must be the same in both. Each detection arrives twice. */
  private static List<String> counted(List<Detection> arriving) throws IOException {
    Path folder = Files.createTempDirectory("collector");
    RecentAirings consumer = new RecentAirings(1000, warning -> {});
    Set<String> billed = new HashSet<>();
    try (Store store = Stores.open(folder)) {
      for (Detection detection : Stream.concat(arriving.stream(), arriving.stream()).toList()) {
        store.collected().detection(detection, null);
        consumer
            .admit(detection)
            .ifPresent(
                printed -> {
                  billed.add(printed.id());
                  billed.remove(printed.supersedes());
                });
      }
      List<String> stored =
          Stores.counted(store.detections(), "radio").stream().map(Detection::id).toList();
      assertThat(billed).containsExactlyInAnyOrderElementsOf(stored);
      return stored;
    } finally {
      Folders.deleteTree(folder);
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
  void anAiringThatTwoHostsHeardBetweenThemIsComplete() throws IOException {
    Detection head = heard("a", "ad", 30, 0, 0, 20);
    Detection tail = heard("b", "ad", 30, 11, 10, 30);
    RecentAirings consumer = new RecentAirings(10, warning -> {});

    consumer.admit(head);
    Detection joined = consumer.admit(tail).orElseThrow();

    assertThat(counted(List.of(head, tail))).containsExactly(tail.id());
    assertThat(joined)
        .extracting(
            Detection::start,
            Detection::end,
            Detection::complete,
            Detection::coverage,
            Detection::supersedes)
        .containsExactly(Bus.START.plusSeconds(1), Bus.START.plusSeconds(31), true, 1.0, head.id());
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
        .containsExactly(rightOnB.id());
  }

  @Test
  void aConsumerWarnsOnceOfARepeatedIdThatCompletesWhatWasPrinted() {
    List<String> warnings = new ArrayList<>();
    RecentAirings consumer = new RecentAirings(10, warnings::add);
    Detection head = heard("a", "ad", 30, 0, 0, 20);
    Detection tail =
        Json.read(
            Json.write(heard("a", "ad", 30, 18, 18, 30)).replace("@18.0", "@0.0"), Detection.class);

    assertThat(Stream.of(head, tail, tail).flatMap(one -> consumer.admit(one).stream()))
        .containsExactly(head);
    assertThat(warnings).singleElement().asString().contains(head.id(), "\"complete\":true");
  }

  @Test
  void aConsumerSaysWhatToWithdrawWhenACorrectionRepeatsAnotherHostsDetection() {
    List<String> warnings = new ArrayList<>();
    RecentAirings consumer = new RecentAirings(10, warnings::add);
    Detection wrongOnA = heard("a", "old", 30, 0, 0, 20);
    Detection rightOnB = heard("b", "new", 30, 1, 0, 30);
    Detection correction = heard("a archive", "new", 30, 0, 0, 30).asBackfill(wrongOnA.id());

    assertThat(
            Stream.of(wrongOnA, rightOnB, correction).flatMap(one -> consumer.admit(one).stream()))
        .containsExactly(wrongOnA, rightOnB);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("Withdraw the detection " + wrongOnA.id(), rightOnB.id());
  }

  @Test
  void aConsumerForgetsTheOldest() {
    RecentAirings consumer = new RecentAirings(10, warning -> {});
    IntStream.range(0, 20).forEach(i -> consumer.admit(whole("a", 30, 30.0 * i)));

    assertThat(consumer.admit(whole("b", 30, 571))).isEmpty();
    assertThat(consumer.admit(whole("b", 30, 1))).isPresent();
  }
}
