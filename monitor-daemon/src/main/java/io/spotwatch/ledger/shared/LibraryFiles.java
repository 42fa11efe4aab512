package io.spotwatch.ledger.shared;

import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.engine.Engine;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The templates folder as all daemons share it: a table of its paths, and each file in the bucket
 * under its digest.
 */
public record LibraryFiles(Engine engine, ObjectStore objects) {
  private static final String FOLDER = "masters";
  private static final Lock LOCK = Lock.on("library");

  /** The SHA-256 of each file, by its path in the folder. */
  public record Listing(String site, long version, Map<String, String> digests) {}

  /** Changes whenever a file does. */
  public long version() {
    return engine.read(SiteValues.LIBRARY_VERSION::number);
  }

  public Listing list() throws IOException {
    return change(digests -> {});
  }

  /** Stores whatever {@code edit} makes of the digests, whose files must have been uploaded. */
  public Listing change(Consumer<Map<String, String>> edit) throws IOException {
    return engine.write(
        LOCK,
        handle -> {
          Map<String, String> before =
              handle
                  .select("SELECT path, sha256 FROM library_files")
                  .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
                  .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
          Map<String, String> after = new TreeMap<>(before);
          edit.accept(after);
          long version = SiteValues.LIBRARY_VERSION.number(handle);
          if (!after.equals(before)) {
            handle.execute(
                "DELETE FROM library_files WHERE path IN (SELECT value FROM json_each(?))",
                Json.write(
                    before.keySet().stream()
                        .filter(path -> !Objects.equals(before.get(path), after.get(path)))
                        .toList()));
            after.entrySet().stream()
                .filter(file -> !file.getValue().equals(before.get(file.getKey())))
                .forEach(
                    file ->
                        handle.execute(
                            "INSERT INTO library_files VALUES (?, ?)",
                            file.getKey(),
                            file.getValue()));
            SiteValues.LIBRARY_VERSION.set(handle, ++version);
          }
          return new Listing(SiteValues.BUCKET.in(handle).orElse(""), version, after);
        });
  }

  public void upload(String sha256, Path file) throws IOException {
    objects.put(FOLDER + "/" + sha256, file);
  }

  public StoredObject content(String sha256) {
    return objects.get(FOLDER + "/" + sha256);
  }

  /**
   * Removes the files that no path has. One that was uploaded lately may be about to get its path.
   */
  public void sweep(Instant uploadedBefore) throws IOException {
    objects.list(
        FOLDER,
        batch -> {
          Set<String> used =
              list().digests.values().stream()
                  .map(sha256 -> content(sha256).key())
                  .collect(Collectors.toSet());
          objects.delete(
              batch.stream()
                  .filter(
                      item ->
                          !used.contains(item.key()) && item.storedAt().isBefore(uploadedBefore))
                  .map(ObjectStore.Item::key)
                  .toList());
        });
  }
}
