package io.spotwatch.archive.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BreakSplitterTest {
  private static final long FIRST = Span.firstOf(1);

  @TempDir Path folder;

  /** Airings of 26 s, one every 40 s, which also share so many seconds before them. */
  private static Link link(int later, int earlier, double secondsBefore) {
    return new Link(airing(later, secondsBefore), airing(earlier, secondsBefore), false, false);
  }

  private static Span airing(int number, double secondsBefore) {
    long start = FIRST + Span.frames(40.0 * number);
    return new Span(start - Span.frames(secondsBefore), start + Span.frames(26.0));
  }

  @Test
  void anAdIsNotWornAwayWhereSomeOfItsAiringsAreLinkedFurtherThanOthers() throws IOException {
    Span all = new Span(FIRST, FIRST + Span.frames(240.0));
    List<Link> links =
        List.of(
            link(2, 1, 0),
            link(3, 1, 0),
            link(3, 2, 1),
            link(4, 3, 0.4),
            link(4, 1, 0),
            link(5, 1, 0));
    ChunkFile.of(folder, 0)
        .write(
            new ChunkFile.Contents(new Chunk(0, "radio", all, List.of()), links),
            new long[0],
            Frames.withRoomFor(all));

    RepeatGraph graph =
        BreakSplitter.split(
            new PastAudio(folder), new AiringMap(List.of()), DiscoverySettings.DEFAULT);

    assertThat(graph.repeats())
        .singleElement()
        .satisfies(
            repeat ->
                assertThat(repeat.alone)
                    .hasSize(5)
                    .allMatch(place -> place.span().seconds() >= 26));
  }
}
