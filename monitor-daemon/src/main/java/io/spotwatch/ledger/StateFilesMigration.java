package io.spotwatch.ledger;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.migration.Context;
import org.flywaydb.core.api.migration.JavaMigration;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/**
 * Version 6: takes in the JSON files of a data folder, and settles the airings that version 5 left.
 */
record StateFilesMigration(Path dataDir) implements JavaMigration {
  private static final List<String> FILES =
      List.of("tokens.json", "stations.json", "alerts.json", "column-mappings.json");

  static boolean hasFiles(Path dataDir) {
    return FILES.stream().map(dataDir::resolve).anyMatch(Files::exists);
  }

  /** Call it once the migration is committed. */
  static void deleteFiles(Path dataDir) {
    Stream.concat(FILES.stream(), Stream.of("tokens.lock"))
        .forEach(
            name -> {
              boolean unused = dataDir.resolve(name).toFile().delete();
            });
  }

  @Override
  public MigrationVersion getVersion() {
    return MigrationVersion.fromVersion("6");
  }

  @Override
  public String getDescription() {
    return "state files";
  }

  @Override
  public @Nullable Integer getChecksum() {
    return null;
  }

  @Override
  public boolean canExecuteInTransaction() {
    return true;
  }

  @Override
  @SuppressWarnings("resource") // Flyway owns the connection.
  public void migrate(Context context) {
    Handle handle = Jdbi.create(context.getConnection()).open();
    read("tokens.json", 1)
        .path("tokens")
        .forEach(
            token ->
                put(
                    handle,
                    "tokens",
                    token.at("/caller/name").asText().toLowerCase(Locale.ROOT),
                    token));
    read("stations.json", 1)
        .path("stations")
        .forEach(station -> put(handle, "stations", station.at("/keys/id").asText(), station));
    JsonNode alerts = read("alerts.json", 2);
    if (!alerts.isEmpty()) {
      put(handle, "alerts", "book", alerts);
    }
    JsonNode newestFirst = read("column-mappings.json", 1).path("mappings");
    for (int at = newestFirst.size() - 1; at >= 0; at--) {
      put(handle, "column_mappings", Integer.toString(at), newestFirst.get(at));
    }
    Bookkeeper books = new Bookkeeper(handle, new SettlementCache().get(handle));
    while (books.settleSomeAgain()) {
      // Each round takes a batch.
    }
    handle.execute("PRAGMA user_version = 6");
  }

  private static void put(Handle handle, String table, String name, JsonNode value) {
    handle.execute("INSERT INTO " + table + " (name, json) VALUES (?, ?)", name, value.toString());
  }

  private JsonNode read(String name, int newestVersion) {
    Path file = dataDir.resolve(name);
    try {
      JsonNode saved =
          Json.read(Files.exists(file) ? Files.readString(file) : "{}", JsonNode.class);
      if (saved.path("version").asInt() > newestVersion) {
        throw new IllegalArgumentException("its version is unknown");
      }
      return saved;
    } catch (IllegalArgumentException | CharacterCodingException damaged) {
      throw new InputException(
          file + ": the file is damaged; restore it from a backup, or remove it to begin afresh",
          damaged);
    } catch (IOException failure) {
      throw InputException.unreadable(file, failure);
    }
  }
}
