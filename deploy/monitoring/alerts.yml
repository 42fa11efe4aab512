# Prometheus alert rules for a job named "spotwatch". docs/operations.md says what each fault costs.
groups:
  - name: spotwatch
    rules:
      - alert: SpotwatchDown
        expr: up{job="spotwatch"} == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} does not answer" }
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
      - alert: SpotwatchNotPublishing
        expr: min_over_time(spotwatch_outbox_depth[10m]) > 20
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "Events are waiting on {{ $labels.instance }}; check the broker" }
      - alert: SpotwatchEventRefused
        expr: spotwatch_outbox_refused > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "The broker refuses some events of {{ $labels.instance }}; the log says why" }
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
      - alert: SpotwatchUplinkDown
        expr: spotwatch_capture_up == 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} is not delivering captured audio" }
      - alert: SpotwatchSpoolOverflow
        expr: increase(spotwatch_capture_spool_dropped_seconds_total[10m]) > 0
        labels: { severity: critical }
        annotations: { summary: "The spool of {{ $labels.instance }} is full and is losing its oldest audio" }
