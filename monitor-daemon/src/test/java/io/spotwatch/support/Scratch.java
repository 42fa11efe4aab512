package io.spotwatch.support;

import io.spotwatch.base.concurrent.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** Folders for what many tests share. They go when the tests end. */
public final class Scratch {
  private static final Path ROOT = root();

  private Scratch() {}

  public static Path folder() {
    try {
      return Files.createTempDirectory(ROOT, "");
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static Path root() {
    try {
      Path root = Files.createTempDirectory("scratch");
      Threads.atExit(() -> FileUtils.deleteQuietly(root.toFile()));
      return root;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /**
   * For a store that is written very often: a sync costs nothing in memory. Its user deletes it.
   */
  public static Path inMemory() throws IOException {
    Path memory = Path.of("/dev/shm");
    return Files.isWritable(memory) ? Files.createTempDirectory(memory, "scratch") : folder();
  }
}
