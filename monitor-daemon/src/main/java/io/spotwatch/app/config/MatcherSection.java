package io.spotwatch.app.config;

import static io.spotwatch.app.config.Keys.or;

import io.spotwatch.app.config.Keys.Between;
import io.spotwatch.app.config.Keys.Section;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.SpotterKind;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys under {@code matcher}. */
@Section
record MatcherSection(
    SegmentSection segment,
    @Between({"1", "100"}) @Nullable Integer window,
    TriggerSection trigger,
    @Between({"0s", "15m"}) @Nullable Duration minAirtime,
    @Nullable SpotterKind spotter,
    @Nullable SpotterKind musicSpotter) {

  @Section
  record SegmentSection(
      @Between({"250ms", "10s"}) @Nullable Duration length,
      @Between({"100ms", "10s"}) @Nullable Duration interval) {}

  @Section
  record TriggerSection(
      @Between({"1", "50"}) @Nullable Integer m, @Between({"1", "50"}) @Nullable Integer n) {}

  MatcherSettings settings(Place place) {
    MatcherSettings usual = MatcherSettings.DEFAULT;
    Duration length = or(segment.length, usual.segmentLength());
    Duration interval =
        or(segment.interval, Collections.min(List.of(length, usual.segmentInterval())));
    if (interval.compareTo(length) > 0) {
      throw place
          .at("segment")
          .at("interval")
          .error(
              "matcher.segment.interval is longer than length, which would leave audio between the segments; shorten it");
    }
    int m = or(trigger.m, usual.m());
    int n = or(trigger.n, Math.max(m, usual.n()));
    if (m > n) {
      throw place
          .at("trigger")
          .at("m")
          .error(
              "matcher.trigger.m is %s, but only n = %s segments are counted; lower m or raise n"
                  .formatted(m, n));
    }
    return new MatcherSettings(
        length,
        interval,
        or(window, usual.window()),
        m,
        n,
        or(minAirtime, usual.minAirtime()),
        or(spotter, usual.spotter()),
        or(musicSpotter, or(spotter, usual.musicSpotter())));
  }
}
