package io.spotwatch.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SearchTest {
  @Property(tries = 300, seed = "1")
  void pruningReturnsExactlyWhatExhaustiveSearchDoes(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 60) int length,
      @ForAll @IntRange(min = 2, max = 200) int alphabet) {
    Random random = new Random(seed);
    short[] codes = new short[random.nextInt(600)];
    short[] query = new short[length];
    for (short[] run : List.of(codes, query)) {
      IntStream.range(0, run.length).forEach(i -> run[i] = (short) random.nextInt(alphabet));
    }
    if (codes.length > length) {
      System.arraycopy(query, 0, codes, random.nextInt(codes.length - length), length * 3 / 4);
    }
    int threshold = random.nextInt(length + 1);
    Map<Integer, Integer> exhaustive = new TreeMap<>();
    for (int position = 0; position + length <= codes.length; position++) {
      List<Short> unmatched =
          new ArrayList<>(IntStream.range(0, length).mapToObj(i -> query[i]).toList());
      IntStream.range(position, position + length).forEach(i -> unmatched.remove((Short) codes[i]));
      exhaustive.put(position, length - unmatched.size());
    }
    exhaustive.values().removeIf(similarity -> similarity < threshold);
    Map<Integer, Integer> pruned = new TreeMap<>();

    HistogramScan.scan(query, codes, threshold, pruned::put);

    assertThat(pruned).isEqualTo(exhaustive);
  }

  @Test
  void pruningSkipsMostPositions() {
    short[] codes = Features.of(Sound.ad(1, 60).toSamples()).codes();

    assertThat(
            HistogramScan.scan(
                Arrays.copyOfRange(codes, 500, 600), codes, 33, (position, similarity) -> {}))
        .isLessThan(codes.length / 4);
  }

  @Test
  void aClipIsFoundInProcessedAudioAndADifferentEndingIsNotComplete(@TempDir Path folder)
      throws IOException {
    Sound broadcast =
        Studio.song(7.013)
            .then(
                Studio.TYRES, Studio.TYRES, Studio.COFFEE, Studio.TYRES.cut(0, 10), Studio.talk(9));
    Path processed =
        Tools.ffmpeg(
            broadcast.save(folder.resolve("b.wav")),
            "-af equalizer=f=3000:g=6,acompressor=threshold=0.03:ratio=6:makeup=4 -b:a 32k",
            folder.resolve("monday.mp3"));

    List<Detection> found =
        new ClipSearch("tyres", Studio.TYRES.toSamples())
            .inFile(processed, Tools.FFMPEG, seconds -> {}, warning -> {});

    assertThat(found)
        .extracting(Detection::channel, Detection::complete)
        .containsExactly(tuple("monday", true), tuple("monday", true), tuple("monday", false));
    assertThat(found)
        .zipSatisfy(
            List.of(7.013, 19.013, 37.013),
            (detection, start) ->
                assertThat(detection.startOffsetSeconds()).isCloseTo(start, within(0.03)));
    assertThat(found.get(2).airtimeSeconds()).isCloseTo(10, within(1.0));
  }

  /** If this fails, old archives would be searched with features that no longer mean the same. */
  @Test
  void theStoredFeaturesAreThoseOfFormatVersion1() {
    Random random = new Random(1);
    short[] noise = new short[32_000];
    IntStream.range(0, noise.length)
        .forEach(i -> noise[i] = (short) (random.nextInt(2000) * (1 + i / 4000 % 3)));

    Features features = Features.of(noise);

    assertThat(Arrays.copyOfRange(features.codes(), 40, 46))
        .isEqualTo(new short[] {884, 58, 35, 229, 797, 462});
    assertThat(features.areas()[50]).isEqualTo(3857206885147450425L);
    assertThat(Features.fromBytes(features.toBytes()).toBytes()).isEqualTo(features.toBytes());
  }
}
