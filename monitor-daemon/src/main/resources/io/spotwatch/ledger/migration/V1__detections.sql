-- Times are epoch milliseconds.

-- The event itself is the json column; the others serve queries.
CREATE TABLE detections (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  channel TEXT NOT NULL,
  template_id TEXT NOT NULL,
  advertiser TEXT COLLATE NOCASE,
  -- 0 for a recording with no known start.
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  complete INTEGER NOT NULL,
  superseded INTEGER NOT NULL DEFAULT 0,
  stored_ms INTEGER NOT NULL,
  -- Relative to the evidence folder; null once retention has removed it.
  evidence_file TEXT,
  evidence_bytes INTEGER NOT NULL,
  json TEXT NOT NULL
);
-- Each index carries the other filters, so that a search with few results never reads the rows.
CREATE INDEX detections_by_time
  ON detections (start_ms, seq, superseded, complete);
CREATE INDEX detections_by_channel
  ON detections (channel, start_ms, seq, superseded, complete, advertiser, template_id);
CREATE INDEX detections_by_template
  ON detections (template_id, start_ms, seq, superseded, complete, channel, advertiser);
CREATE INDEX detections_by_advertiser
  ON detections (advertiser, start_ms, seq, superseded, complete, channel);
CREATE INDEX detections_with_evidence
  ON detections (stored_ms, evidence_bytes) WHERE evidence_file IS NOT NULL;

-- Events not yet acknowledged by the broker. One that it refused waits until retry_ms.
CREATE TABLE outbox (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL,
  channel TEXT NOT NULL,
  detection_id TEXT,
  json TEXT NOT NULL,
  retry_ms INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX outbox_by_detection ON outbox (detection_id) WHERE detection_id IS NOT NULL;

-- When each channel was being searched, with the library loaded at library_ms (0 on another host).
CREATE TABLE coverage (
  channel TEXT NOT NULL,
  from_ms INTEGER NOT NULL,
  to_ms INTEGER NOT NULL,
  library_ms INTEGER NOT NULL
);
CREATE INDEX coverage_by_channel ON coverage (channel, to_ms);

-- When each template was in the library. The json column holds its advertiser and its flight.
CREATE TABLE template_periods (
  template_id TEXT NOT NULL,
  loaded_ms INTEGER NOT NULL,
  unloaded_ms INTEGER,
  awaits_backfill INTEGER NOT NULL,
  json TEXT NOT NULL
);
CREATE INDEX template_periods_by_id ON template_periods (template_id);

-- When a channel's archive was searched for the templates loaded at loaded_ms.
CREATE TABLE backfilled (
  loaded_ms INTEGER NOT NULL,
  channel TEXT NOT NULL,
  from_ms INTEGER NOT NULL,
  to_ms INTEGER NOT NULL
);
CREATE INDEX backfilled_by_load ON backfilled (loaded_ms, channel);

CREATE TABLE order_sheets (
  id TEXT PRIMARY KEY,
  json TEXT NOT NULL,
  content BLOB NOT NULL
);

CREATE TABLE channel_states (
  channel TEXT PRIMARY KEY,
  at_ms INTEGER NOT NULL,
  json TEXT NOT NULL
);

-- How far this store has collected other hosts' events, by topic and partition.
CREATE TABLE collected (
  partition TEXT PRIMARY KEY,
  next_offset INTEGER NOT NULL
);

PRAGMA user_version = 1;
