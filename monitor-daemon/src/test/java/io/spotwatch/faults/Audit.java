package io.spotwatch.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.settle.Observation;
import io.spotwatch.ledger.settle.SettledAiring;
import io.spotwatch.ledger.settle.Settlement;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Stores;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Compares what a simulation published and stored with what aired. */
final class Audit {
  /**
   * The matcher reports a part of an ad from 2.5 s, so an unreported one cannot be heard for this
   * long.
   */
  private static final Duration RECOGNISABLE = Duration.ofSeconds(3);

  private static final List<Programme.Aired> AIRINGS = Programme.airings();

  private Audit() {}

  /** At every moment, an airing is either known or lies in time that is not recorded as heard. */
  static void requireNoneHiddenIn(
      Function<String, Periods> heard, List<Detection> known, String where) {
    Map<String, Periods> byChannel =
        Programme.CHANNELS.stream().collect(Collectors.toMap(channel -> channel, heard));
    for (Programme.Aired aired : AIRINGS) {
      if (known.stream().noneMatch(aired::isReportedBy)) {
        assertThat(
                aired.time().within(byChannel.get(aired.channel())).lasting(RECOGNISABLE).parts())
            .as("heard %s, with no detection of %s", where, aired)
            .isEmpty();
      }
    }
  }

  /** Returns how many airings were published. */
  static int requireEachOnce(SimulatedBroker broker, Store store, Set<Schedule.Kind> struck)
      throws IOException {
    List<Detection> published = broker.detections;
    assertThat(published)
        .as("nothing false")
        .allMatch(found -> AIRINGS.stream().anyMatch(aired -> aired.isReportedBy(found)));
    Collection<AiringRecord> topic = Stores.publish(store, new HashMap<>()).values();
    List<SettledAiring> collected =
        Programme.CHANNELS.stream()
            .flatMap(
                channel ->
                    new Settlement(Ads.NONE, Map.of())
                            .settle(
                                published.stream()
                                    .filter(one -> one.channel().equals(channel))
                                    .map(one -> new Observation(0, one, Bus.START, false))
                                    .toList(),
                                List.of())
                            .stream())
            .toList();
    int found = 0;
    for (Programme.Aired aired : AIRINGS) {
      List<Detection> own = published.stream().filter(aired::isReportedBy).toList();
      List<Detection> stored =
          Stores.counted(store.airings(), aired.channel()).stream()
              .filter(aired::isReportedBy)
              .toList();
      assertThat(stored).as("stored of %s", aired).hasSizeLessThan(2).isSubsetOf(own);
      boolean isReplayable =
          !aired.channel().equals(Programme.LIVE_CHANNEL)
              && !struck.contains(Schedule.Kind.MATCHER_THROWS);
      if (isReplayable) {
        assertThat(own).as("published of %s", aired).isNotEmpty().allMatch(Detection::complete);
        assertThat(own.stream().map(Detection::id).distinct()).as("ids of %s", aired).hasSize(1);
      } else if (!struck.contains(Schedule.Kind.KILLED_WITH_ITS_DISK)) {
        // A host cannot know of a part that its lost disk held.
        Set<String> ids =
            own.stream().map(Detection::id).collect(Collectors.toCollection(HashSet::new));
        own.forEach(detection -> ids.remove(detection.supersedes()));
        assertThat(ids).as("ids of %s", aired).hasSizeLessThan(2);
      }
      assertThat(collected.stream().filter(airing -> aired.isReportedBy(airing.detection())))
          .as("a collector's airings of %s", aired)
          .hasSize(own.isEmpty() ? 0 : 1);
      assertThat(
              topic.stream()
                  .filter(
                      airing ->
                          own.stream().anyMatch(one -> one.id().equals(airing.detectionId()))))
          .as("on the airings topic, of %s", aired)
          .hasSameSizeAs(stored);
      found += own.isEmpty() ? 0 : 1;
    }
    if (!struck.contains(Schedule.Kind.MATCHER_THROWS)) {
      Periods whole = Periods.between(Bus.START, Bus.START.plusSeconds(Programme.SECONDS));
      for (String channel : Programme.TOPIC_CHANNELS) {
        assertThat(
                whole
                    .minus(broker.heard.getOrDefault(channel, Periods.NONE))
                    .lasting(Duration.ofMillis(800))
                    .parts())
            .as("not heard on %s", channel)
            .isEmpty();
      }
    }
    return found;
  }
}
