package io.spotwatch.ledger;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.LocalDate;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** Moves clips into the evidence folder, which has a subfolder for each day. */
final class EvidenceFolder {
  private final DataFolder data;
  private final Path root;
  private final StorageAlarm alarm;
  private final Clock clock;

  EvidenceFolder(DataFolder data, StorageAlarm alarm, Clock clock) {
    this.data = data;
    this.alarm = alarm;
    this.clock = clock;
    root = DataFolder.evidenceIn(data.path());
  }

  /**
   * Returns the clip's path in the folder; null if it cannot be kept, since the detection comes
   * first.
   */
  @Nullable String keep(Path clip, String fileName) {
    String relative = LocalDate.ofInstant(clock.now(), ZoneOffset.UTC) + "/" + fileName;
    Path target = root.resolve(relative);
    try {
      Path day = Files.createDirectories(target.getParent());
      Files.move(clip, target, StandardCopyOption.REPLACE_EXISTING);
      try (FileChannel directory = FileChannel.open(day)) {
        directory.force(true);
      }
      return relative;
    } catch (IOException failure) {
      alarm.evidenceShed(target + ": " + InputException.explain(failure));
      boolean unused = clip.toFile().delete();
      return null;
    }
  }

  /** Moves a clip back for the next attempt; on a full disk, deletes it to free the space. */
  void takeBack(String relative, Path clip) throws IOException {
    if (data.shortfallBytes() > 0) {
      Files.delete(root.resolve(relative));
    } else {
      Files.move(root.resolve(relative), clip);
    }
  }
}
