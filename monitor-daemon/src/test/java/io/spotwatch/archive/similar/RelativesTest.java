package io.spotwatch.archive.similar;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.library.Master;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelativesTest {
  @TempDir Path folder;

  private static Relatives of(Map<String, Sound> items) {
    List<String> ids = List.copyOf(items.keySet());
    return new Relatives(
        ids, ids.stream().map(id -> Likeness.of(items.get(id).toSamples())).toList());
  }

  @Test
  void chromaFindsATuneAtAnotherTempoAndWithAnotherSound() throws IOException {
    Relatives library =
        of(
            IntStream.range(0, 20)
                .boxed()
                .collect(Collectors.toMap(i -> "tune" + i, i -> Sound.music(i, 12))));
    Path remade =
        Tools.ffmpeg(
            Sound.music(7, 12).save(folder.resolve("a.wav")),
            "-af atempo=1.2,aecho=0.8:0.7:90:0.4,highpass=250,treble=g=9",
            folder.resolve("b.wav"));

    List<Relatives.Relative> nearest =
        library.to(Master.read(remade, Tools.FFMPEG).samples(), Relatives.Method.CHROMA, 3, 0);

    assertThat(nearest)
        .hasSize(3)
        .isSortedAccordingTo(Comparator.comparingDouble(near -> -near.similarity()));
    assertThat(nearest.get(0).templateId()).isEqualTo("tune7");
  }

  @Test
  void compressionPutsSpeechBesideSpeechAndAnswersRangeQueries() {
    Relatives library =
        of(
            IntStream.range(0, 12)
                .boxed()
                .collect(
                    Collectors.toMap(
                        i -> (i < 6 ? "speech" : "music") + i,
                        i -> i < 6 ? Sound.speech(i, 10) : Sound.music(i, 10))));

    assertThat(library.to(Sound.speech(40, 10).toSamples(), Relatives.Method.COMPRESSION, 3, 0))
        .hasSize(3)
        .allMatch(near -> near.templateId().startsWith("speech"));
    assertThat(library.to(Sound.music(8, 10).toSamples(), Relatives.Method.COMPRESSION, 99, 0.5))
        .extracting(Relatives.Relative::templateId)
        .containsExactly("music8");
  }

  @Test
  void aLongClipStillFitsTheCompressorsWindow() {
    Sound lengthy = Sound.speech(1, 300);

    assertThat(
            of(Map.of("long", lengthy))
                .to(lengthy.toSamples(), Relatives.Method.COMPRESSION, 1, 0)
                .get(0)
                .similarity())
        .isGreaterThan(0.9);
  }

  @Test
  void theTableFindsANearCopyAmongThirtyThousandWhileComparingFew() {
    Random random = new Random(1);
    List<float[]> histograms =
        Stream.generate(
                () -> {
                  float[] histogram = new float[ChromaHistogram.BINS];
                  IntStream.range(0, histogram.length)
                      .forEach(bin -> histogram[bin] = (float) Math.pow(random.nextDouble(), 6));
                  return histogram;
                })
            .limit(30_000)
            .toList();
    OrderStatisticsTable table = new OrderStatisticsTable(histograms);

    for (int item = 0; item < 50; item++) {
      float[] query = histograms.get(item).clone();
      IntStream.range(0, query.length)
          .forEach(bin -> query[bin] *= (float) (0.7 + 0.6 * random.nextDouble()));
      assertThat(table.candidates(query)).contains(item).hasSizeLessThan(900);
    }
  }

  @Test
  void theHistogramHasOneBinForEachPairOfPitchClasses() {
    assertThat(
            IntStream.range(0, 144)
                .filter(i -> i / 12 != i % 12)
                .map(i -> ChromaHistogram.bin(i / 12, i % 12))
                .distinct()
                .sorted())
        .containsExactlyElementsOf(IntStream.range(0, 66).boxed().toList());
  }
}
