package io.spotwatch.ledger;

import java.nio.file.Path;

/** A data folder, open for reading, beside a daemon or without one. */
public final class StoreReader implements AutoCloseable {
  private final Database database;

  /**
   * Opens it, whichever release wrote it.
   *
   * @throws InputException if it has no database, or is from a newer version
   */
  public StoreReader(Path dataDir) {
    database = Database.forReading(dataDir);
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
