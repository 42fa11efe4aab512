-- How far each recording has been searched. A file is known by its name, wherever it is moved.
CREATE TABLE searched_files (
  channel TEXT NOT NULL,
  start_ms INTEGER NOT NULL,
  name TEXT NOT NULL,
  folder TEXT NOT NULL,
  bytes INTEGER NOT NULL,
  modified_ms INTEGER NOT NULL,
  until_ms INTEGER NOT NULL,
  whole INTEGER NOT NULL,
  search TEXT NOT NULL,
  content TEXT NOT NULL DEFAULT '',
  PRIMARY KEY (channel, start_ms, name)
) WITHOUT ROWID;

-- The zone of each channel that has its own. The channel '' stands for the daemon.
CREATE TABLE time_zones (
  channel TEXT PRIMARY KEY,
  zone TEXT NOT NULL
);

-- The few detections that may be of another ad than their own, which orders must find without reading every row.
CREATE INDEX detections_with_alternatives
  ON detections (channel, start_ms) WHERE instr(json, '"alternatives":["') > 0;

-- The ads that discovery has found, and what people have made of them.
CREATE TABLE candidates (
  id TEXT PRIMARY KEY,
  json TEXT NOT NULL
);

-- What people decided about detections and about the units of orders.
CREATE TABLE corrections (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  detection_id TEXT,
  order_id TEXT,
  in_force INTEGER NOT NULL,
  json TEXT NOT NULL
);
CREATE INDEX corrections_by_detection ON corrections (detection_id);
CREATE INDEX corrections_by_order ON corrections (order_id);

-- The correction in force, and the detection as it counts by that. A rejection sets bit 2 of superseded.
ALTER TABLE detections ADD COLUMN correction_id TEXT;
ALTER TABLE detections ADD COLUMN corrected TEXT;

-- The queue for review.
CREATE INDEX detections_in_doubt ON detections (start_ms, seq)
  WHERE superseded = 0 AND correction_id IS NULL AND (NOT complete OR iif(json_valid(json), json ->> 'confidence' < 0.7, 0));

PRAGMA user_version = 3;
