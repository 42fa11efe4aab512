package io.spotwatch.ledger;

import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The layout of a data folder, and the lock that admits one writer. */
public final class DataFolder implements AutoCloseable {
  private static final long MAX_RESERVE_BYTES = 256L << 20;

  private final Path path;
  private final FileChannel lock;

  private DataFolder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /**
   * Creates the folder if need be and takes its lock, which the system frees however we end.
   *
   * @throws InputException if another process holds it
   */
  public static DataFolder lock(Path path) {
    try {
      Files.createDirectories(path);
      FileChannel lock =
          FileChannel.open(
              path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!tryLock(lock)) {
        lock.close();
        throw new IOException(
            "another Spotwatch is using this data folder; stop it, or choose another folder");
      }
      return new DataFolder(path, lock);
    } catch (IOException failure) {
      throw InputException.unreadable(path, failure);
    }
  }

  public static Path cacheIn(Path dataDir) {
    return dataDir.resolve("cache");
  }

  public Path path() {
    return path;
  }

  public Path discovery() {
    return path.resolve("discovery");
  }

  /** Work in progress, emptied at each start. */
  public Path spool() {
    return path.resolve("spool");
  }

  /** How many bytes must go before the disk has its reserve for detections: 5 %, up to 256 MB. */
  public long shortfallBytes() {
    return Math.max(0, reserveBytes() - path.toFile().getUsableSpace());
  }

  /** The same for twice the reserve: the archive gives way before any evidence has to. */
  public long archiveShortfallBytes() {
    return Math.max(0, 2 * reserveBytes() - path.toFile().getUsableSpace());
  }

  private long reserveBytes() {
    return Math.min(MAX_RESERVE_BYTES, path.toFile().getTotalSpace() / 20);
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException ignored) {
      // The lock goes with the process.
    }
  }

  private static boolean tryLock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException heldHere) {
      return false;
    }
  }
}
