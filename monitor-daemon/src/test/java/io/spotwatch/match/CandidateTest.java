package io.spotwatch.match;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.demo.Sound;
import io.spotwatch.support.Studio;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class CandidateTest {
  @Test
  void piecesThatOverlapOnOneCourseAreOneAiringAndCountOnce() {
    Piece whole = hearWhole(Sound.ad(1, 20).toSamples());
    Piece head = whole.within(whole.fromFrame(), whole.fromFrame() + Steps.frames(12));
    Piece tail = whole.within(whole.fromFrame() + Steps.frames(9), whole.toFrame());

    List<Candidate> joined = Candidate.join(List.of(head, tail));

    assertThat(joined).hasSize(1);
    assertThat(joined.get(0).isComplete()).isTrue();
    assertThat(joined.get(0).tally().cells).isEqualTo(whole.tally().cells);
    assertThat(joined.get(0).heardFrames()).isEqualTo(new Candidate(List.of(whole)).heardFrames());
  }

  private static Piece hearWhole(short[] ad) {
    List<RetrievalWindow> windows = new ArrayList<>();
    Catalog catalog = new Catalog(List.of(Studio.template("ad", ad)), MatcherSettings.DEFAULT);
    Matcher matcher = new Matcher(catalog, Profile.LINE, 0, airing -> {});
    matcher.observe(template -> false, windows::add);
    matcher.accept(ad, ad.length);
    matcher.conclude();
    return Piece.of(
        windows.stream().max(Comparator.comparingInt(RetrievalWindow::spots)).orElseThrow());
  }
}
