package io.spotwatch.kafka.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.RecordFile;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
  @TempDir Path folder;

  private static void add(Spool spool, int from, int to) throws IOException {
    for (int number = from; number < to; number++) {
      spool.add(new Slice("radio", number, number, new byte[16_000]));
    }
  }

  private static List<Long> take(Spool spool, int limit) throws Exception {
    Spool.Batch batch = spool.peek(limit);
    spool.acknowledge(batch);
    return batch.slices().stream().map(Slice::sequence).toList();
  }

  @Test
  void aRestartResumesAfterWhatWasAcknowledgedAndSkipsATornRecord() throws Exception {
    try (Spool spool = new Spool(folder, 100_000_000)) {
      add(spool, 0, 5);
      assertThat(take(spool, 2)).containsExactly(0L, 1L);
      spool.peek(2);
    }
    try (FileChannel file = FileChannel.open(folder.resolve("1.spool"), StandardOpenOption.WRITE)) {
      file.truncate(file.size() - 100);
    }

    try (Spool spool = new Spool(folder, 100_000_000)) {
      add(spool, 5, 7);

      assertThat(take(spool, 99)).containsExactly(2L, 3L, 5L, 6L);
      assertThat(spool.unsentBytes()).isZero();
      assertThat(spool.droppedBytes()).as("the torn record").isBetween(15_900L, 16_100L);
    }
  }

  @Test
  void aFullSpoolDropsTheOldest() throws Exception {
    try (Spool spool = new Spool(folder, 1_000_000)) {
      add(spool, 0, 500);

      assertThat(Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum())
          .isBetween(800_000L, 1_001_000L);
      assertThat(spool.droppedBytes()).isGreaterThan(6_900_000);
      assertThat(take(spool, 999)).isSorted().endsWith(499L).hasSizeGreaterThan(50);
    }
  }

  @Test
  void aFailureToWriteThatIsNoLackOfRoomCostsNoAudioAlreadySpooled() throws Exception {
    try (Spool spool = new Spool(folder, 100_000_000)) {
      add(spool, 0, 3);
      spool.close();
      Files.createDirectories(folder.resolve("2.spool/in the way"));

      assertThatThrownBy(() -> add(spool, 3, 4)).isInstanceOf(IOException.class);

      assertThat(take(spool, 9)).containsExactly(0L, 1L, 2L);
    }
  }

  @Test
  void aSpoolFromANewerVersionIsRefused() throws IOException {
    RecordFile.create(folder.resolve("1.spool"), "SWSP", 2).close();

    assertThatThrownBy(() -> new Spool(folder, 1_000_000))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("newer Spotwatch");
  }
}
