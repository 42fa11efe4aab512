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
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts clips among the objects, in a folder for each day, with their pictures beside them. */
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
      Evidence evidence = detection.evidence();
      if (evidence == null || evidence.pictures().isEmpty()) {
        database.objects.put(NAME + "/" + file, clip);
      } else {
        putApart(evidence, NAME + "/" + file, clip);
      }
      return file;
    } catch (UnreachableException away) {
      throw away;
    } catch (IOException failure) {
      alarm.evidenceShed(InputException.describe(failure));
      return null;
    }
  }

  /** The keys of a clip and of its pictures. */
  static List<String> keysOf(String file, @Nullable Evidence evidence) {
    String clip = NAME + "/" + file;
    return Stream.concat(
            Stream.of(clip),
            Stream.ofNullable(evidence)
                .flatMap(all -> all.pictures().stream())
                .map(picture -> picture.beside(clip)))
        .toList();
  }

  /** The same, by a detection's row. */
  static List<String> keysOf(String file, String json) {
    return keysOf(
        file,
        json.contains("\"stills\"") || json.contains("\"video\"")
            ? Json.read(json, Detection.class).evidence()
            : null);
  }

  private void putApart(Evidence evidence, String key, Path together) throws IOException {
    try (InputStream in = Files.newInputStream(together)) {
      database.objects.put(key, in.readNBytes((int) evidence.bytes()));
      try {
        for (Evidence picture : evidence.pictures()) {
          database.objects.put(picture.beside(key), in.readNBytes((int) picture.bytes()));
        }
      } catch (UnreachableException away) {
        throw away;
      } catch (IOException failure) {
        alarm.evidenceShed(InputException.describe(failure));
      }
    }
  }

  /** Removes a clip that was kept, unless its detection's row has it. */
  void dropUnused(Detection detection, String file) throws IOException {
    if (database
        .read(
            handle ->
                handle
                    .select(
                        "SELECT 1 FROM detections WHERE id = ? AND evidence_file = ?",
                        detection.id(),
                        file)
                    .mapTo(int.class)
                    .findFirst())
        .isEmpty()) {
      database.objects.delete(keysOf(file, detection.evidence()));
    }
  }

  /** After a transaction has failed. On a full disk, the clip makes room for its detection. */
  void takeBack(Detection detection, String file, Path clip) throws IOException {
    if (!database.engine.isShared()) {
      database.objects.delete(keysOf(file, detection.evidence()));
      if (data.shortfallBytes() > 0) {
        Files.deleteIfExists(clip);
      }
    }
  }
}
