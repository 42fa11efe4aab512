-- Detections of an airing for which another, counted_id, stands in the detections table.
CREATE TABLE duplicates (
  id TEXT PRIMARY KEY,
  counted_id TEXT NOT NULL,
  template_id TEXT NOT NULL,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  complete INTEGER NOT NULL,
  json TEXT NOT NULL
);
CREATE INDEX duplicates_by_counted ON duplicates (counted_id);

PRAGMA user_version = 2;
