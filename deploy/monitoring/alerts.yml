# Prometheus alert rules for a job named "spotwatch". docs/operations.md says what each fault costs.
groups:
  - name: spotwatch
    rules:
      - alert: SpotwatchDown
        expr: up{job="spotwatch"} == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} does not answer" }
      - alert: SpotwatchAbsent
        expr: absent(up{job="spotwatch"})
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "Prometheus knows of no Spotwatch daemon, so no other rule can fire" }
      - alert: SpotwatchWorkerStuck
        expr: spotwatch_worker_stuck == 1
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.worker }} is stuck on {{ $labels.instance }}; restart it if that lasts" }
      - alert: SpotwatchWorkerFailing
        expr: spotwatch_worker_failing == 1
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.worker }} keeps failing on {{ $labels.instance }}; the console and the log say why" }
      - alert: SpotwatchStorageAlarm
        expr: spotwatch_storage_alarm == 1
        labels: { severity: critical }
        annotations: { summary: "The data folder of {{ $labels.instance }} is full or cannot be written" }
      - alert: SpotwatchDiskFilling
        expr: predict_linear(spotwatch_disk_free_bytes[6h], 86400) < 0
        for: 1h
        labels: { severity: warning }
        annotations: { summary: "The data folder of {{ $labels.instance }} will be full within a day" }
      - alert: SpotwatchChannelDown
        expr: spotwatch_channel_state{state="down"} == 1
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "No audio arrives on {{ $labels.channel }}" }
      - alert: SpotwatchDeadAir
        expr: spotwatch_channel_state{state="silent"} == 1
        for: 2m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.channel }} is silent" }
      - alert: SpotwatchChannelLagging
        expr: spotwatch_channel_lag_seconds > 60
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.channel }} is more than a minute behind" }
      - alert: SpotwatchOverloaded
        expr: increase(spotwatch_audio_dropped_seconds_total{cause="overload"}[10m]) > 0
        labels: { severity: critical }
        annotations: { summary: "Audio of {{ $labels.channel }} was dropped; add cores or remove channels" }
      - alert: SpotwatchMatcherFailed
        expr: increase(spotwatch_audio_dropped_seconds_total{cause="failure"}[10m]) > 0
        labels: { severity: critical }
        annotations: { summary: "The matcher failed on {{ $labels.channel }}; report the trace in the log" }
      - alert: SpotwatchLosingAudio
        expr: rate(spotwatch_audio_dropped_seconds_total{cause="source"}[30m]) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "Over 5 % of {{ $labels.channel }} is lost to drops or bad records" }
      - alert: SpotwatchRecordsIgnored
        expr: increase(spotwatch_records_ignored_total[10m]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} passes over PCM records for their key; the log says why" }
      - alert: SpotwatchNotPublishing
        expr: spotwatch_outbox_oldest_seconds > 600
        labels: { severity: critical }
        annotations: { summary: "A detection has waited ten minutes on {{ $labels.instance }}; check the broker" }
      - alert: SpotwatchAiringsNotWritten
        expr: min_over_time(spotwatch_airings_unpublished[15m]) > 0 and deriv(spotwatch_airings_unpublished[15m]) >= 0
        labels: { severity: critical }
        annotations: { summary: "The airings topic has been behind {{ $labels.instance }} for 15 minutes; the log says why" }
      - alert: SpotwatchEventRefused
        expr: spotwatch_outbox_refused > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "The broker refuses some events of {{ $labels.instance }}; the log says why" }
      - alert: SpotwatchEvidenceMissing
        expr: increase(spotwatch_evidence_shed_total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} stored detections without their evidence" }
      - alert: SpotwatchCollectorSkipping
        expr: increase(spotwatch_collector_skipped_total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} could not read some records of the events topics" }
      - alert: SpotwatchNoTemplates
        expr: spotwatch_templates == 0
        for: 10m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} has no ads to look for" }
      - alert: SpotwatchTemplateProblems
        expr: spotwatch_template_problems > 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "Some ads could not be loaded on {{ $labels.instance }}; see the Templates page" }
      - alert: SpotwatchReloadRefused
        expr: increase(spotwatch_config_reload_failures_total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} refused an edited configuration; the log says why" }
      - alert: SpotwatchArchiveFailing
        expr: increase(spotwatch_archive_failures_total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: "Audio could not be archived on {{ $labels.instance }}" }
      - alert: SpotwatchCaptureSourceDown
        expr: spotwatch_capture_up == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "No audio arrives on {{ $labels.channel }} at {{ $labels.instance }}" }
      - alert: SpotwatchUplinkDown
        expr: min_over_time(spotwatch_capture_spool_bytes[5m]) > 0 and increase(spotwatch_capture_sent_seconds_total[5m]) == 0
        for: 1m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} is not delivering captured audio" }
      - alert: SpotwatchSpoolOverflow
        expr: increase(spotwatch_capture_spool_dropped_seconds_total[10m]) > 0
        labels: { severity: critical }
        annotations: { summary: "The spool of {{ $labels.instance }} is full and is losing its oldest audio" }
