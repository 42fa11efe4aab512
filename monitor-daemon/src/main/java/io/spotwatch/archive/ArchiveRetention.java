package io.spotwatch.archive;

import io.spotwatch.io.Folders;
import java.io.File;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Keeps the archive within its age and size, oldest first. Used by one thread. */
public final class ArchiveRetention {
  /** What a day's folder held when it was last changed, so that only changed days are listed. */
  private record Day(long modifiedMillis, long bytes, long oldestMillis) {}

  private final Archive archive;
  private final ArchiveSettings settings;
  private final Map<Path, Day> days = new HashMap<>();
  private volatile long bytes;

  public ArchiveRetention(Archive archive, ArchiveSettings settings) {
    this.archive = archive;
    this.settings = settings;
  }

  /** The size of the sealed segments, as of the last {@link #apply}. */
  public long bytes() {
    return bytes;
  }

  /** Applies the limits, and frees {@code shortfallBytes} more, which detections need. */
  public void apply(Instant now, long shortfallBytes) {
    List<Path> folders = archive.days();
    days.keySet().retainAll(Set.copyOf(folders));
    folders.forEach(this::measure);
    long keptBytes = days.values().stream().mapToLong(Day::bytes).sum();
    long allowedBytes = Math.min(settings.maxBytes(), keptBytes - shortfallBytes);
    long cutOffMillis = now.minus(settings.retention()).toEpochMilli();
    while (!days.isEmpty()) {
      Map.Entry<Path, Day> oldest =
          Collections.min(
              days.entrySet(), Comparator.comparingLong(day -> day.getValue().oldestMillis));
      if (keptBytes <= allowedBytes && oldest.getValue().oldestMillis >= cutOffMillis) {
        break;
      }
      keptBytes -= removeOldestIn(oldest.getKey());
    }
    bytes = keptBytes;
  }

  /** Returns the bytes freed. A day that will not shrink is passed over until the next round. */
  private long removeOldestIn(Path folder) {
    days.remove(folder);
    File file = sealedIn(folder).min(Comparator.comparingLong(File::lastModified)).orElse(null);
    long size = file == null ? 0 : file.length();
    if (file == null || !file.delete()) {
      return 0;
    }
    // A folder goes with its last file.
    if (!folder.toFile().delete()) {
      measure(folder);
    }
    return size;
  }

  private void measure(Path folder) {
    long modified = folder.toFile().lastModified();
    Day known = days.get(folder);
    // A change in the same tick of the clock as the last look would not show, so recent ones are
    // read again.
    if (known == null
        || known.modifiedMillis != modified
        || System.currentTimeMillis() - modified < 20_000) {
      days.put(
          folder,
          new Day(
              modified,
              sealedIn(folder).mapToLong(File::length).sum(),
              sealedIn(folder).mapToLong(File::lastModified).min().orElse(Long.MAX_VALUE)));
    }
  }

  private static Stream<File> sealedIn(Path folder) {
    return Archive.children(folder).stream()
        .filter(file -> Folders.extension(file).equals("seg"))
        .map(Path::toFile);
  }
}
