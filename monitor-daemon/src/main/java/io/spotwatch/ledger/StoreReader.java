package io.spotwatch.ledger;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.shared.LibraryFiles;
import io.spotwatch.ledger.shared.SegmentIndex;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A site's store, open for reading, beside a daemon or without one. */
public final class StoreReader implements AutoCloseable {
  final Database database;

  /**
   * Opens it, whichever release wrote it.
   *
   * @throws InputException if it has no database, or is from a newer version
   */
  public StoreReader(StoreSettings settings) {
    database = Database.forReading(settings);
    try {
      new SiteCheck(database).forReading();
    } catch (UnreachableException | InputException failure) {
      database.close();
      throw new InputException(String.valueOf(failure.getMessage()), failure);
    }
  }

  /** Whether a data folder is that of a daemon whose database or bucket is elsewhere. */
  public static boolean hasRemoteStore(Path dataDir) {
    return Files.exists(dataDir.resolve(HostFile.NAME));
  }

  public ObjectStore objects() {
    return database.objects;
  }

  public LibraryFiles libraryFiles() {
    return new LibraryFiles(database.engine, database.objects);
  }

  /** Empty where the archive stays in the data folder. */
  public Optional<SegmentIndex> segments() {
    return SegmentIndex.of(database.engine, database.objects, "");
  }

  public AiringLog airings() {
    return new AiringLog(database, Scope.ALL);
  }

  public CorrectionLog corrections() {
    return new CorrectionLog(database, null);
  }

  public TimeZones timeZones() {
    return new TimeZones(database);
  }

  public CoverageLog coverage() {
    return new CoverageLog(database);
  }

  public StationLogs stationLogs() {
    return new StationLogs(database);
  }

  public OrderSheets orderSheets() {
    return new OrderSheets(database);
  }

  public Shelves shelves() {
    return new Shelves(database);
  }

  @Override
  public void close() {
    database.close();
  }
}
