# An example configuration. Only `templates` is required, and what is commented out with one sign
# shows the default. Check your copy with `spotwatch check --config FILE`; docs/configuration.md
# describes every key. Relative paths start at this file's folder, and ${ENV_VAR} works anywhere.

# The folder of ads: audio or video files, in any subfolder. Changes take effect within seconds.
templates: ads

# Detections, evidence and the fingerprint cache.
# dataDir: data

# For several daemons, or more than one disk holds; see docs/scaling.md. Add lines like these:
# "database: {url: jdbc:postgresql://HOST/spotwatch, user: spotwatch, password: SECRET}"
# "objects: {bucket: spotwatch, endpoint: https://HOST}"

# Of the dates in templates.csv, order sheets and loggers' names, and for the console and reports.
# It has no default. Add a line like "timeZone: Europe/Berlin".

# The console, the API and /metrics. Any other address than loopback needs a token.
# http: {bind: 127.0.0.1, port: 8460}

# Without this section, events go to the store and to standard output.
kafka:
  bootstrapServers: 127.0.0.1:9092
  # Daemons with the same groupId share the channels that come from Kafka.
  groupId: spotwatch
  # Passed to the Kafka clients, for TLS and SASL.
  properties: {}

# matcher:
#   segment: {length: 1s, interval: 500ms}
#   window: 5                # segments; a longer window waits longer for an ad to go on
#   trigger: {m: 2, n: 5}    # m of n segments in a row fire the trigger
#   minAirtime: 2500ms       # the shortest partial airing reported

# evidence: {padding: 3s, format: opus, retention: 90d, stills: true, video: false}

# To be told of dead stations and missed units, and to be offered the ads that the library lacks:
## alerts:
##   - webhook: {url: "http://127.0.0.1:9000/hook", secret: "${HOOK_SECRET:-change-me}"}
##   - events: [unitMissed]
##     email: {to: [traffic@example.com], from: spotwatch@example.com, smtp: "smtp://127.0.0.1:25"}
## discovery: {}

# Send the daemon SIGHUP after changing this list.
channels:
  # `spotwatch devices` lists the cards. Two stations can share a stereo card as left and right.
  - id: radio-1
    soundCard: {device: default, input: left}

  # 16-bit little-endian PCM, with the channel's id as each record's key.
  - id: radio-2
    kafka: {topic: spotwatch.pcm, sampleRate: 16000, channels: 1}

  # Icecast, HLS, DASH, RTP, SRT or MPEG-TS over UDP.
  - id: tv-1
    url: http://127.0.0.1:8000/tv-1.ts
    profile: line    # or air, for weak reception and microphones

  # A multiplex: a channel for each programme, named by its service table, with each airing's loudness.
  # - url: udp://239.0.0.1:5000
  #   program: all
  #   loudness: ebu-r128    # or atsc-a85

  # An audio logger's files, taken as they are finished. Their names give the times.
  # - id: wxyz
  #   folder: {path: /srv/logger/wxyz}
  #   timeZone: America/Chicago

  # A recording, played once: in real time with speed 1, or with no speed, as fast as possible.
  # - id: replay
  #   file: {path: monday.flac, start: 2026-01-05T06:00:00Z, speed: 1}
