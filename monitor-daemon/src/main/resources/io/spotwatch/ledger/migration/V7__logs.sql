-- Stations' logs and invoices. The large columns come last, so that a list does not read them.
CREATE TABLE station_logs (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  json TEXT NOT NULL,
  summary TEXT NOT NULL,
  sha256 TEXT NOT NULL,
  -- The log as it was understood.
  spots TEXT NOT NULL,
  content BLOB NOT NULL
);

PRAGMA user_version = 7;
