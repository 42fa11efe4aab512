-- Fills in what the JSON of earlier versions lacks. Damaged rows stay as they are, for reports to name.

UPDATE detections SET json = json_insert(json, '$.receiver', 'unknown')
WHERE start_ms > 0 AND iif(json_valid(json), json ->> 'receiver' IS NULL, 0);
UPDATE detections SET corrected = json_insert(corrected, '$.receiver', 'unknown')
WHERE start_ms > 0 AND iif(json_valid(corrected), corrected ->> 'receiver' IS NULL, 0);
UPDATE duplicates SET json = json_insert(json, '$.receiver', 'unknown')
WHERE iif(json_valid(json), json ->> 'receiver' IS NULL, 0);

UPDATE template_periods SET json = json_insert(
  json,
  '$.metadata', json_patch('{}', json_object('advertiser', json ->> 'advertiser')),
  '$.seconds', (
    SELECT found.json ->> 'templateSeconds' FROM detections found
    WHERE found.template_id = template_periods.template_id AND json_valid(found.json)
    ORDER BY found.start_ms DESC LIMIT 1))
WHERE json_valid(json);

PRAGMA user_version = 4;
