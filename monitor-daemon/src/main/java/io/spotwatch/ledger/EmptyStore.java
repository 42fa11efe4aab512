package io.spotwatch.ledger;

import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.engine.Postgres;
import io.spotwatch.ledger.engine.Sqlite;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.shared.LibraryFiles;
import io.spotwatch.ledger.shared.SegmentIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/**
 * A store that a backup is being put into. It counts as empty until its tables are filled, so a
 * restore that breaks off can be run again.
 */
public final class EmptyStore implements AutoCloseable {
  private final DataFolder folder;
  private final Database database;

  /**
   * Opens it.
   *
   * @throws InputException if it is in use, or holds a site
   */
  public EmptyStore(StoreSettings settings) throws IOException {
    folder = DataFolder.lock(settings.dataDir());
    try {
      database = Database.forWriting(settings);
    } catch (InputException refused) {
      folder.close();
      throw refused;
    }
    try {
      SiteCheck check = new SiteCheck(database);
      check.connect();
      if (Snapshot.TABLES.stream().anyMatch(check::has)
          || (database.engine.isShared() && check.has("hosts WHERE is_live"))) {
        throw new InputException(
            database.engine
                + " is not empty, and was left untouched; restore into a new "
                + (database.engine.isShared() ? "database" : "dataDir"));
      }
      check.bindBucket();
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  public Path spool() {
    return folder.spool();
  }

  public ObjectStore objects() {
    return database.objects;
  }

  public LibraryFiles libraryFiles() {
    return new LibraryFiles(database.engine, database.objects);
  }

  public Optional<SegmentIndex> segments() {
    return SegmentIndex.of(database.engine, database.objects, "");
  }

  /**
   * Fills its tables, in one transaction, from a folder that has a {@link Snapshot} of this release
   * or an earlier one.
   */
  public void fill(Path snapshotFolder) throws IOException {
    Database.forWriting(StoreSettings.in(snapshotFolder)).close();
    try (Handle from =
            Jdbi.open(Sqlite.connections(snapshotFolder.resolve(Snapshot.FILE_NAME), false));
        Handle to =
            database.engine instanceof Postgres server
                ? server.open()
                : Jdbi.open(
                    Sqlite.connections(database.folder.resolve(Database.FILE_NAME), true))) {
      to.useTransaction(
          transaction -> {
            Snapshot.TABLES.forEach(table -> Snapshot.copy(table, from, transaction));
            SettlementCache.invalidate(transaction);
            if (database.engine.isShared()) {
              Postgres.afterLoading(transaction);
            }
          });
    } catch (JdbiException failure) {
      throw new IOException(InputException.rootMessage(failure), failure);
    }
  }

  @Override
  public void close() {
    database.close();
    folder.close();
  }
}
