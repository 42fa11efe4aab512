-- Splits what was observed (detections) from what counts (airings), and takes in the state that files held.

DROP INDEX detections_with_evidence;
ALTER TABLE detections RENAME TO old_detections;

-- One receiver's observations, which never change. An id may come from several receivers.
CREATE TABLE detections (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL,
  channel TEXT NOT NULL,
  -- When its template would have begun. Both times are 0 in a recording with no known start.
  origin_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  stored_ms INTEGER NOT NULL,
  is_repeat INTEGER NOT NULL,
  airing_seq INTEGER,
  -- Relative to the evidence folder; null once retention has removed it.
  evidence_file TEXT,
  evidence_bytes INTEGER NOT NULL,
  json TEXT NOT NULL
);

-- What the detections, corrections and ads come to. The json column is the detection as it counts.
CREATE TABLE airings (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  id TEXT NOT NULL UNIQUE,
  revision INTEGER NOT NULL,
  -- One that neither counts nor is rejected has turned out to be part of another.
  counts INTEGER NOT NULL,
  rejected INTEGER NOT NULL,
  -- Whether the airings topic has had this id, and whether it has this revision.
  on_topic INTEGER NOT NULL DEFAULT 0,
  published INTEGER NOT NULL DEFAULT 0,
  detection_seq INTEGER NOT NULL,
  detection_id TEXT NOT NULL,
  channel TEXT NOT NULL,
  template_id TEXT NOT NULL,
  advertiser TEXT,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  airtime_seconds REAL NOT NULL,
  template_seconds REAL NOT NULL,
  missing_seconds REAL NOT NULL,
  complete INTEGER NOT NULL,
  music INTEGER NOT NULL,
  may_be_two INTEGER NOT NULL,
  -- The chance, in thousandths, that it is wrong; 0 unless it is in the review queue.
  doubt INTEGER NOT NULL,
  -- A JSON array of the other ads that it may be; null if there are none.
  alternatives TEXT,
  json TEXT NOT NULL
);

-- The detections whose airings are still to be settled again, after a change of their ad or station.
CREATE TABLE unsettled (detection_seq INTEGER PRIMARY KEY);

INSERT INTO detections
SELECT seq, id, channel,
  iif(start_ms > 0 AND json_valid(json),
    start_ms - round(1000 * (json ->> 'templateStartSeconds') / iif(json ->> 'speed' > 0, json ->> 'speed', 1)), start_ms),
  end_ms, stored_ms, 0, iif(superseded & 1, NULL, seq), evidence_file, evidence_bytes, json
FROM old_detections;

INSERT INTO detections (id, channel, origin_ms, end_ms, stored_ms, is_repeat, evidence_bytes, json)
SELECT d.id, counted.channel,
  d.start_ms - round(1000 * (d.json ->> 'templateStartSeconds') / iif(d.json ->> 'speed' > 0, d.json ->> 'speed', 1)),
  d.end_ms, counted.stored_ms, 1, 0, d.json
FROM duplicates d JOIN old_detections counted ON counted.id = d.counted_id
WHERE json_valid(d.json) AND d.id NOT IN (SELECT id FROM old_detections);

INSERT INTO airings (seq, id, revision, counts, rejected, published, detection_seq, detection_id, channel, template_id,
  advertiser, start_ms, end_ms, airtime_seconds, template_seconds, missing_seconds, complete, music, may_be_two, doubt,
  alternatives, json)
SELECT seq, id, 1, superseded = 0, superseded = 2, superseded = 2, seq, id, channel, template_id, advertiser, start_ms, end_ms,
  coalesce(known ->> 'airtimeSeconds', 0), coalesce(known ->> 'templateSeconds', 0),
  iif(complete, 0, max(0.001, coalesce((known ->> 'templateSeconds') * (1 - (known ->> 'coverage')), 0))), complete,
  template_id IN (SELECT template_id FROM template_periods WHERE iif(json_valid(json), json ->> 'music', 0)), 0,
  iif(correction_id IS NULL AND known ->> 'confidence' < 0.9, round(1000 * (1 - (known ->> 'confidence'))), 0),
  nullif(known -> 'alternatives', '[]'), coalesce(corrected, json)
FROM (SELECT *, iif(json_valid(coalesce(corrected, json)), coalesce(corrected, json), '{}') AS known FROM old_detections)
WHERE superseded & 1 = 0;

-- The others are already as they would be settled.
INSERT INTO unsettled
SELECT seq FROM detections WHERE airing_seq IS NULL
UNION SELECT seq FROM old_detections
WHERE correction_id IS NOT NULL OR template_id IN (
  SELECT template_id FROM template_periods GROUP BY template_id
  HAVING count(*) > 1 OR count(unloaded_ms) > 0 OR max(instr(json, '"versionOf"')) > 0)
UNION SELECT seq FROM airings WHERE alternatives IS NOT NULL;

CREATE INDEX detections_by_id ON detections (id);
CREATE INDEX detections_by_origin ON detections (channel, origin_ms, end_ms);
CREATE INDEX detections_with_evidence ON detections (stored_ms, evidence_bytes) WHERE evidence_file IS NOT NULL;

ALTER TABLE outbox ADD COLUMN detection_seq INTEGER;
UPDATE outbox SET detection_seq = (SELECT seq FROM old_detections WHERE id = detection_id);
DROP INDEX outbox_by_detection;
ALTER TABLE outbox DROP COLUMN detection_id;
CREATE INDEX outbox_by_detection ON outbox (detection_seq) WHERE detection_seq IS NOT NULL;

DROP TABLE old_detections;
DROP TABLE duplicates;

-- Each index carries the other filters, so that a search with few results never reads the rows.
CREATE INDEX airings_by_time ON airings (start_ms, seq, counts, complete, channel);
CREATE INDEX airings_by_channel ON airings (channel, start_ms, seq, counts, complete, advertiser, template_id, end_ms, music);
CREATE INDEX airings_by_template ON airings (template_id, start_ms, seq, counts, complete, channel, advertiser, detection_seq);
CREATE INDEX airings_by_advertiser ON airings (advertiser, start_ms, seq, counts, complete, channel);
CREATE INDEX airings_in_doubt ON airings (doubt, seq) WHERE doubt > 0;
CREATE INDEX airings_unclear ON airings (channel, start_ms) WHERE alternatives IS NOT NULL OR rejected;
CREATE INDEX airings_unpublished ON airings (seq) WHERE NOT published;

ALTER TABLE template_periods ADD COLUMN in_flight_only INTEGER NOT NULL DEFAULT 0;
UPDATE template_periods SET in_flight_only = 1
WHERE iif(json_valid(json),
  coalesce(json ->> 'activeFrom', json ->> 'activeUntil', json ->> 'localFrom', json ->> 'localUntil', json ->> '$.channels[0]') IS NOT NULL, 0);

-- Changes with the ads or the time zones, so that a process knows when to read them again.
CREATE TABLE settlement_stamp (stamp TEXT NOT NULL);
INSERT INTO settlement_stamp VALUES ('');

-- Since when the channel has been in its state, through restarts.
ALTER TABLE channel_states ADD COLUMN since_ms INTEGER NOT NULL DEFAULT 0;
UPDATE channel_states SET since_ms = at_ms;

-- An order as it was understood, less its lines; null until a sheet of an earlier version has been read once more.
ALTER TABLE order_sheets ADD COLUMN summary TEXT;
ALTER TABLE order_sheets ADD COLUMN seq INTEGER NOT NULL DEFAULT 0;
UPDATE order_sheets SET seq = rowid, json = json_insert(json, '$.revision', 1);

-- The files, apart from the orders, so that a list reads none. Each revision is kept.
CREATE TABLE order_files (
  order_id TEXT NOT NULL,
  revision INTEGER NOT NULL,
  json TEXT NOT NULL,
  content BLOB NOT NULL,
  PRIMARY KEY (order_id, revision)
);
INSERT INTO order_files SELECT id, 1, json, content FROM order_sheets;
ALTER TABLE order_sheets DROP COLUMN content;

CREATE TABLE order_lines (
  order_id TEXT NOT NULL,
  position INTEGER NOT NULL,
  channel TEXT NOT NULL,
  -- Days since 1970.
  first_day INTEGER NOT NULL,
  last_day INTEGER NOT NULL,
  -- Its ads and advertiser, which tell whether the rest need be read.
  purchase TEXT NOT NULL,
  json TEXT NOT NULL,
  PRIMARY KEY (order_id, position)
);
CREATE INDEX order_lines_by_channel ON order_lines (channel, last_day, first_day);

CREATE TABLE tokens (seq INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
CREATE TABLE stations (seq INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
CREATE TABLE alerts (seq INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, json TEXT NOT NULL);
CREATE TABLE column_mappings (seq INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, json TEXT NOT NULL);

PRAGMA user_version = 5;
