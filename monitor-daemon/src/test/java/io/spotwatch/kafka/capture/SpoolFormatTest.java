package io.spotwatch.kafka.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.RecordFile;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Fuzzer;
import io.spotwatch.support.Released;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolFormatTest {
  private static final byte[] AIRED = Sound.music(51, 1.5).toBytes();

  @Test
  void aSpoolOfVersion1IsSentWhole(@TempDir Path folder) throws IOException {
    try (Spool spool = new Spool(Released.copy("version-1/uplink", folder), 1_000_000)) {
      Spool.Batch batch = spool.peek(99);

      List<Slice> slices = batch.slices();
      assertThat(slices)
          .extracting(
              Slice::channel,
              slice -> slice.captureMicros() - Timeline.micros(Bus.START),
              slice -> slice.sequence() - slices.get(0).sequence(),
              slice -> slice.pcm().length)
          .containsExactly(
              tuple("radio", 0L, 0L, 16_000),
              tuple("radio", 500_000L, 1L, 16_000),
              tuple("radio", 1_000_000L, 2L, 16_000),
              tuple("radio", 1_500_000L, 2L, 0));
      ByteArrayOutputStream audio = new ByteArrayOutputStream();
      slices.forEach(slice -> audio.writeBytes(slice.pcm()));
      assertThat(audio.toByteArray()).isEqualTo(AIRED);
      assertThat(batch.unreadableBytes()).isZero();
    }
  }

  @Property(tries = 300, seed = "1")
  void aDamagedSpoolGivesOnlyTrueAudioAndCountsTheRestAsLost(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Path folder = Files.createTempDirectory("spool");
    byte[] damaged =
        Fuzzer.mutate(Files.readAllBytes(Released.file("version-1/uplink/1.spool")), random);
    Files.write(folder.resolve("1.spool"), damaged);
    try {
      Fuzzer.check(
          InputException.class,
          ".*1.spool: this is from a newer.*",
          4,
          () -> {
            try (Spool spool = new Spool(folder, 1_000_000)) {
              Spool.Batch batch = spool.peek(99);
              spool.acknowledge(batch);
              long readBytes = 0;
              for (Slice slice : batch.slices()) {
                int at = (int) ((slice.captureMicros() - Timeline.micros(Bus.START)) * 32 / 1000);
                assertThat(slice.pcm())
                    .isEqualTo(Arrays.copyOfRange(AIRED, at, at + slice.pcm().length));
                readBytes += RecordFile.FRAME_BYTES + slice.toBytes().length;
              }
              assertThat(readBytes + spool.droppedBytes())
                  .isEqualTo(Math.max(0, damaged.length - RecordFile.HEADER_BYTES));
              assertThat(spool.unsentBytes()).isZero();
            }
          });
    } finally {
      Folders.deleteTree(folder);
    }
  }

  @Property(tries = 1000, seed = "1")
  void aRecordThatIsNoSliceIsRefused(@ForAll long seed) {
    byte[] stored =
        Fuzzer.mutate(new Slice("radio", 1, 2, new byte[4]).toBytes(), new Random(seed));

    Fuzzer.check(InputException.class, "none is expected", 4, () -> Slice.of(stored));
  }
}
