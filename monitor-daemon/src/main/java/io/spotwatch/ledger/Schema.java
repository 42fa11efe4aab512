package io.spotwatch.ledger;

import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Objects;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/**
 * The database's version and its migrations. Each migration ends by setting SQLite's {@code
 * user_version}, by which every release knows a file that is newer than itself.
 */
final class Schema {
  /** The number of the last migration. */
  static final int VERSION = 8;

  private Schema() {}

  /**
   * A file's version; 0 if it is new.
   *
   * @throws InputException if it is unreadable, or from a newer release
   */
  static int versionOf(Path file, DataSource readers) {
    int version;
    try (Handle handle = Jdbi.open(readers)) {
      version = handle.select("PRAGMA user_version").mapTo(int.class).one();
    } catch (JdbiException failure) {
      throw new InputException(
          "%s: the database cannot be opened (%s); check its permissions, or restore it from a backup"
              .formatted(file, InputException.rootMessage(failure)),
          failure);
    }
    if (version > VERSION) {
      throw new InputException(
          "%s: the data is from a newer Spotwatch (schema %s; this one knows %s). It was left untouched; upgrade Spotwatch"
              .formatted(file, version, VERSION));
    }
    return version;
  }

  /** Each migration is whole or absent. The caller holds the folder's lock. */
  static void migrate(Path file, DataSource writer, int fromVersion) {
    Path dataDir = Objects.requireNonNull(file.toAbsolutePath().getParent());
    try {
      keepToOwner(file, dataDir);
      Flyway.configure()
          .dataSource(writer)
          .locations("classpath:io/spotwatch/ledger/migration")
          .javaMigrations(new StateFilesMigration(dataDir))
          .baselineOnMigrate(true)
          .baselineVersion(Integer.toString(fromVersion))
          .validateOnMigrate(false)
          .placeholderReplacement(false)
          .load()
          .migrate();
      StateFilesMigration.deleteFiles(dataDir);
    } catch (IOException failure) {
      throw InputException.unreadable(file, failure);
    } catch (FlywayException failure) {
      if (failure.getCause() instanceof InputException damaged) {
        throw damaged;
      }
      throw new InputException(
          "%s: the database cannot be brought to this version (%s); make room, or run as a user who may write to its folder"
              .formatted(file, InputException.rootMessage(failure)),
          failure);
    }
  }

  /** It holds stations' passwords. Made with sudo, it must still be the daemon's user's. */
  private static void keepToOwner(Path file, Path dataDir) throws IOException {
    if (!Files.exists(file)) {
      Files.createFile(file);
    }
    try {
      for (String suffix : List.of("", "-wal", "-shm")) {
        Path part = file.resolveSibling(file.getFileName() + suffix);
        if (Files.exists(part)) {
          Files.setPosixFilePermissions(part, PosixFilePermissions.fromString("rw-------"));
          Files.setOwner(part, Files.getOwner(dataDir));
        }
      }
    } catch (FileSystemException notOurs) {
      // Only root may give a file away, and some file systems have no owners.
    }
  }
}
