package io.spotwatch.match.track;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.spotter.Segments;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SegmentHitsTest {
  /** Two of five segments in a row make the quorum. */
  @ParameterizedTest
  @CsvSource({"3,4,true", "3,7,true", "3,8,false", "9,5,true", "9,4,false"})
  void theQuorumIsOfSegmentsCloseTogetherInWhicheverOrderTheyAreHit(
      int first, int second, boolean hasQuorum) {
    SegmentHits hits = new SegmentHits(new Segments(300, 25, 12.5, 23), MatcherSettings.DEFAULT);

    hits.add(first, 0);
    assertThat(hits.hasQuorum()).isFalse();
    hits.add(second, 0);

    assertThat(hits.hasQuorum()).isEqualTo(hasQuorum);
  }
}
