# Add ads on any console's Templates page. Every key of the PCM topic is a channel.
templates: /var/lib/spotwatch/ads
dataDir: /var/lib/spotwatch/data
database: {url: "jdbc:postgresql://postgres/spotwatch", user: spotwatch, password: "${DB_PASSWORD}"}
objects: {bucket: spotwatch, endpoint: "http://objects:8333"}
archive: {}
http:
  bind: 0.0.0.0
  token: ${SPOTWATCH_TOKEN}
kafka:
  bootstrapServers: kafka:19092
channels:
  - id: "*"
    kafka: {topic: spotwatch.pcm}
