# /usr/share/doc/spotwatch/docs/configuration.md describes every key. After a change, run
# `sudo -u spotwatch spotwatch check --config /etc/spotwatch/spotwatch.yaml`, and then
# `systemctl reload spotwatch` for channels or `systemctl restart spotwatch` for the rest.

templates: /var/lib/spotwatch/ads
dataDir: /var/lib/spotwatch/data

# kafka: {bootstrapServers: 127.0.0.1:9092}

channels:
  # - id: radio-1
  #   url: http://127.0.0.1:8000/radio-1.mp3
  # - id: radio-2
  #   soundCard: {device: default, input: left}
