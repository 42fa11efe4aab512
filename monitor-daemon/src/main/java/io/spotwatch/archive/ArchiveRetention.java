package io.spotwatch.archive;

import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import java.io.File;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongSupplier;

/** Keeps the archive, open segments included, within its age and size. Used by one thread. */
public final class ArchiveRetention {
  /**
   * A change within one tick of the file system's clock does not show, so recent folders are read
   * again.
   */
  private static final long RECENT_MILLIS = 20_000;

  /**
   * What a day's folder held when it was last changed, so that only changed days are listed.
   *
   * @param openBytes the size of the {@code open} files, which grow without changing the folder
   */
  private record Day(
      long modifiedMillis, long sealedBytes, List<File> open, long openBytes, long oldestMillis) {
    long bytes() {
      return sealedBytes + openBytes;
    }
  }

  private final Archive archive;
  private final ArchiveSettings settings;
  private final OpenSegments open;
  private final LongSupplier shortfallBytes;
  private final Clock clock;
  private final Map<Path, Day> days = new HashMap<>();
  private volatile long bytes;

  /** Beyond its own limits, it frees {@code shortfallBytes}, which detections need. */
  public ArchiveRetention(
      Archive archive,
      ArchiveSettings settings,
      OpenSegments open,
      LongSupplier shortfallBytes,
      Clock clock) {
    this.archive = archive;
    this.settings = settings;
    this.open = open;
    this.shortfallBytes = shortfallBytes;
    this.clock = clock;
  }

  /** The archive's size on disk, when it was last measured. */
  public long bytes() {
    return bytes;
  }

  /** Measures every folder, and removes the oldest audio until the limits hold. */
  void apply() {
    List<Path> folders = archive.days();
    days.keySet().retainAll(Set.copyOf(folders));
    folders.forEach(this::measure);
    trim();
  }

  /** The same, measuring only one folder again. */
  void applyAfterChangeIn(Path folder) {
    days.remove(folder);
    measure(folder);
    trim();
  }

  private void trim() {
    long keptBytes = days.values().stream().mapToLong(Day::bytes).sum();
    long allowedBytes = Math.min(settings.maxBytes(), keptBytes - shortfallBytes.getAsLong());
    long cutOffMillis = clock.now().minus(settings.retention()).toEpochMilli();
    // A day that will not shrink is passed over until the next round.
    Set<Path> passedOver = new HashSet<>();
    while (true) {
      Map.Entry<Path, Day> oldest =
          days.entrySet().stream()
              .filter(day -> !passedOver.contains(day.getKey()))
              .min(Comparator.comparingLong(day -> day.getValue().oldestMillis))
              .orElse(null);
      if (oldest == null
          || (keptBytes <= allowedBytes && oldest.getValue().oldestMillis >= cutOffMillis)) {
        break;
      }
      OptionalLong freed = removeOldestIn(oldest.getKey());
      keptBytes -= freed.orElse(0);
      if (freed.isEmpty()) {
        passedOver.add(oldest.getKey());
      }
    }
    bytes = keptBytes;
  }

  /** Returns the bytes freed; empty if nothing could be removed. */
  private OptionalLong removeOldestIn(Path folder) {
    File file =
        segmentsIn(folder).stream()
            .filter(segment -> !open.isGrowing(segment.toPath()))
            .min(Comparator.comparingLong(File::lastModified))
            .orElse(null);
    long size = file == null ? 0 : file.length();
    if (file == null || !file.delete()) {
      return OptionalLong.empty();
    }
    days.remove(folder);
    // A folder goes with its last file.
    if (!folder.toFile().delete()) {
      measure(folder);
    }
    return OptionalLong.of(size);
  }

  private void measure(Path folder) {
    long modified = folder.toFile().lastModified();
    Day known = days.get(folder);
    if (known != null
        && known.modifiedMillis == modified
        && clock.now().toEpochMilli() - modified > RECENT_MILLIS) {
      days.put(
          folder,
          new Day(modified, known.sealedBytes, known.open, size(known.open), known.oldestMillis));
      return;
    }
    List<File> all = segmentsIn(folder);
    List<File> unsealed = all.stream().filter(file -> file.getName().endsWith(".open")).toList();
    days.put(
        folder,
        new Day(
            modified,
            size(all.stream().filter(file -> !unsealed.contains(file)).toList()),
            unsealed,
            size(unsealed),
            all.stream().mapToLong(File::lastModified).min().orElse(Long.MAX_VALUE)));
  }

  private static long size(List<File> files) {
    return files.stream().mapToLong(File::length).sum();
  }

  private static List<File> segmentsIn(Path folder) {
    return Archive.children(folder).stream()
        .filter(file -> Set.of("seg", "open").contains(Folders.extension(file)))
        .map(Path::toFile)
        .toList();
  }
}
