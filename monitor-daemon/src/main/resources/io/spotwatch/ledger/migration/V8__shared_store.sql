-- Candidates keep their order without SQLite's rowid.
CREATE TABLE ordered_candidates (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
INSERT INTO ordered_candidates SELECT rowid, id, json FROM candidates;
DROP TABLE candidates;
ALTER TABLE ordered_candidates RENAME TO candidates;

-- The sealed segments that are in a bucket. One with no bytes is being uploaded, or never was.
CREATE TABLE archive_segments (
  object_key TEXT PRIMARY KEY,
  channel TEXT NOT NULL,
  host TEXT NOT NULL,
  start_us BIGINT NOT NULL,
  bytes BIGINT NOT NULL,
  stored_ms BIGINT NOT NULL
);
CREATE INDEX archive_segments_by_start ON archive_segments (channel, start_us);
CREATE INDEX archive_segments_by_age ON archive_segments (stored_ms, bytes);

-- The templates folder, where a bucket holds its files.
CREATE TABLE library_files (path TEXT PRIMARY KEY, sha256 TEXT NOT NULL);

-- Single values that all daemons share.
CREATE TABLE site (name TEXT PRIMARY KEY, value TEXT NOT NULL);

PRAGMA user_version = 8;
