package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts clips among the objects, in a folder for each day. */
record EvidenceFolder(Database database, DataFolder data, StorageAlarm alarm, Clock clock) {
  static final String NAME = "evidence";

  /**
   * Returns the clip's path in the folder, which is the same when it is tried again. Null if it
   * cannot be kept on this disk, since the detection comes first.
   */
  @Nullable String keep(Detection detection, Path clip) throws IOException {
    try {
      // Several receivers may give one id, each with a clip of its own.
      String own =
          Digests.of(
                  (clip.toAbsolutePath()
                          + " "
                          + Files.getLastModifiedTime(clip)
                          + " "
                          + Json.write(detection))
                      .getBytes(UTF_8))
              .substring(0, 8);
      String file =
          LocalDate.ofInstant(clock.now(), ZoneOffset.UTC)
              + "/"
              + Evidence.fileName(detection).replace(".", "-" + own + ".");
      database.objects.put(NAME + "/" + file, clip);
      return file;
    } catch (UnreachableException away) {
      throw away;
    } catch (IOException failure) {
      alarm.evidenceShed(InputException.describe(failure));
      return null;
    }
  }

  /** Removes a clip that was kept, unless its detection's row has it. */
  void dropUnused(String detectionId, String file) throws IOException {
    if (database
        .read(
            handle ->
                handle
                    .select(
                        "SELECT 1 FROM detections WHERE id = ? AND evidence_file = ?",
                        detectionId,
                        file)
                    .mapTo(int.class)
                    .findFirst())
        .isEmpty()) {
      database.objects.delete(List.of(NAME + "/" + file));
    }
  }

  /** After a transaction has failed. On a full disk, the clip makes room for its detection. */
  void takeBack(String file, Path clip) throws IOException {
    if (!database.engine.isShared()) {
      database.objects.delete(List.of(NAME + "/" + file));
      if (data.shortfallBytes() > 0) {
        Files.deleteIfExists(clip);
      }
    }
  }
}
