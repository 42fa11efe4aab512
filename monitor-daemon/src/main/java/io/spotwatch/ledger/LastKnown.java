package io.spotwatch.ledger;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.UnreachableException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * What some small tables held when they were last read, so that an outage stops no station and
 * locks nobody out.
 */
final class LastKnown {
  private record Rows(Map<String, String> byName) {}

  private final Path folder;
  private final Map<Shelves.Table, Map<String, String>> known = new ConcurrentHashMap<>();

  LastKnown(Path folder) {
    this.folder = folder;
  }

  Map<String, String> read(Shelves.Table table, Supplier<Map<String, String>> rows) {
    Path file = folder.resolve(table.name().toLowerCase(Locale.ROOT) + ".json");
    try {
      Map<String, String> fresh = rows.get();
      if (!fresh.equals(known.put(table, fresh))) {
        save(file, fresh);
      }
      return fresh;
    } catch (UncheckedIOException failure) {
      if (!UnreachableException.is(failure)) {
        throw failure;
      }
      return known.computeIfAbsent(table, any -> load(file).orElseThrow(() -> failure));
    }
  }

  /** A station's address may hold a password. */
  private void save(Path file, Map<String, String> rows) {
    try {
      Path partial =
          Files.createTempFile(
              Files.createDirectories(folder),
              ".",
              ".part",
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      Files.setOwner(partial, Files.getOwner(folder));
      Files.move(
          Files.writeString(partial, Json.write(new Rows(rows))),
          file,
          StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException unwritable) {
      // An outdated copy could let in a token that has been removed.
      boolean unused = file.toFile().delete();
    }
  }

  private static Optional<Map<String, String>> load(Path file) {
    try {
      return Optional.of(Json.read(Files.readString(file), Rows.class).byName);
    } catch (IOException | IllegalArgumentException none) {
      return Optional.empty();
    }
  }
}
