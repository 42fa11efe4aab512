package io.spotwatch.archive.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.support.Bus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The daemon's way: both stations grow a little, and a round is held, over and over. */
class RoundsTest {
  private static final Sound AD = Sound.ad(15, 10);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"15, 0", "15, 3", "15, 6", "15, 9", "15, 12", "4, 0", "7, 2"})
  void anAdIsOfferedOnceAndWholeWhereverTheRoundsFall(int everySeconds, int firstSeconds)
      throws Exception {
    List<short[]> stations =
        List.of(
            Sound.speech(1, 62).then(AD, Sound.music(2, 3), Sound.speech(3, 45)).toSamples(),
            Sound.speech(4, 43.5).then(AD, Sound.music(5, 66.5)).toSamples());
    PastAudio past = new PastAudio(folder);
    long[] origins = new long[2];
    ClipSource source =
        new ClipSource() {
          @Override
          public boolean has(Span span) {
            return true;
          }

          @Override
          public void read(Collection<Span> spans, Sink sink) throws IOException {
            for (Span span : spans) {
              int station = span.run() == Span.runOf(origins[0]) ? 0 : 1;
              int from = (int) (span.from() - origins[station]) * Spectrum.HOP_SAMPLES;
              sink.accept(
                  span,
                  Arrays.copyOfRange(
                      stations.get(station),
                      from,
                      from + (int) span.length() * Spectrum.HOP_SAMPLES));
            }
          }
        };
    Discovery discovery =
        new Discovery(
            past,
            DiscoverySettings.DEFAULT,
            source,
            new ClipFolder(new FolderStore(folder), "clips"),
            List.of(),
            new AiringMap(List.of()),
            id -> true);
    Map<String, Long> everOffered = new LinkedHashMap<>();

    for (int from = 0, to = firstSeconds + everySeconds; to <= 120; from = to, to += everySeconds) {
      List<Span> added = new ArrayList<>();
      for (int station = 0; station < 2; station++) {
        origins[station] = from == 0 ? past.newRun() : origins[station];
        Span span =
            new Span(origins[station] + Span.frames(from), origins[station] + Span.frames(to));
        int first = Math.max(0, from * Samples.RATE - PastAudio.LEAD_FRAMES * Spectrum.HOP_SAMPLES);
        past.add(
            "s" + station,
            span,
            List.of(new Chunk.Mark(span.from(), Bus.START.plusSeconds(from + 60L * station), null)),
            Arrays.copyOfRange(stations.get(station), first, to * Samples.RATE));
        added.add(span);
      }
      discovery.update(added, List.of(), run -> true);
      discovery
          .spots()
          .forEach(spot -> everOffered.put(spot.id(), Math.round(spot.template().seconds())));
    }

    assertThat(everOffered.values()).containsExactly(10L);
    assertThat(discovery.airingsById().values())
        .singleElement()
        .satisfies(airings -> assertThat(airings).hasSize(2));
  }
}
