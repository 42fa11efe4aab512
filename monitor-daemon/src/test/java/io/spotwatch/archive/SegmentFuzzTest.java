package io.spotwatch.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.io.Folders;
import io.spotwatch.support.Fuzzer;
import io.spotwatch.support.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SegmentFuzzTest {
  private static final Path SEALED =
      Released.file(
          "version-1/data/archive/radio_aa3a05d9d5/2026-01-05/1767592800000000-480000.seg");
  private static final Path OPEN =
      Released.file("version-1/data/archive/slow_5e0cf7bd1d/2026-01-05/1767596400000000.open");

  @Property(tries = 200, seed = "1")
  void aDamagedSegmentGivesTrueFeaturesOrAnErrorThatNamesIt(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Path valid = random.nextBoolean() ? SEALED : OPEN;
    long[] truth = Segment.at(valid).orElseThrow().features().areas();
    Path folder = Files.createTempDirectory("segment");
    Path file =
        Files.write(
            folder.resolve(valid.getFileName()), Fuzzer.mutate(Files.readAllBytes(valid), random));
    try {
      Fuzzer.check(
          Exception.class,
          Pattern.quote(file.toString()) + ": (the file is damaged|this is from a newer).*",
          12,
          () -> {
            long[] areas = Segment.at(file).orElseThrow().features().areas();
            assertThat(areas)
                .isEqualTo(
                    Arrays.copyOf(truth, valid.equals(SEALED) ? truth.length : areas.length));
          });
    } finally {
      Folders.deleteTree(folder);
    }
  }
}
