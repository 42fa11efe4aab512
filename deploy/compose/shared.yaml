# Three daemons on one PostgreSQL database and one bucket. The first command makes the secrets, and keeps them in .env:
#   (umask 077; for name in SPOTWATCH_TOKEN DB_PASSWORD S3_SECRET; do echo "$name=$(openssl rand -hex 24)"; done | tee .env)
#   docker compose -f shared.yaml up
# Their consoles are at 127.0.0.1:8461, 8462 and 8463, and Kafka is at 127.0.0.1:9092.
name: spotwatch-shared

x-keys: &keys
  AWS_ACCESS_KEY_ID: spotwatch
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET:?set it to a secret}

x-daemon: &daemon
  build: { context: ../.., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    kafka: { condition: service_started }
    postgres: { condition: service_healthy }
    objects: { condition: service_healthy }
  environment:
    <<: *keys
    SPOTWATCH_TOKEN: ${SPOTWATCH_TOKEN:?set it to a secret of at least 8 characters}
    DB_PASSWORD: ${DB_PASSWORD:?set it to a secret}
  configs: [{ source: spotwatch, target: /etc/spotwatch/spotwatch.yaml }]

services:
  spotwatch-1:
    <<: *daemon
    hostname: spotwatch-1
    ports: ["127.0.0.1:8461:8460"]
    volumes: ["spotwatch-1:/var/lib/spotwatch"]

  spotwatch-2:
    <<: *daemon
    hostname: spotwatch-2
    ports: ["127.0.0.1:8462:8460"]
    volumes: ["spotwatch-2:/var/lib/spotwatch"]

  spotwatch-3:
    <<: *daemon
    hostname: spotwatch-3
    ports: ["127.0.0.1:8463:8460"]
    volumes: ["spotwatch-3:/var/lib/spotwatch"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: spotwatch
      POSTGRES_PASSWORD: ${DB_PASSWORD:?set it to a secret}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck: { test: [CMD, pg_isready, -h, 127.0.0.1], interval: 3s, retries: 40 }

  objects:
    image: chrislusf/seaweedfs:4.18
    restart: unless-stopped
    command: server -dir=/data -s3 -volume.max=0
    environment: *keys
    volumes: ["objects:/data"]
    # It is healthy once it has the bucket.
    healthcheck:
      test: printf 's3.bucket.create -name spotwatch\ns3.bucket.list\n' | weed shell | grep -q 'spotwatch.*size'
      interval: 5s
      retries: 40

  kafka:
    extends: { file: compose.yaml, service: kafka }

configs:
  spotwatch: { file: ./spotwatch-shared.yaml }

volumes:
  spotwatch-1:
  spotwatch-2:
  spotwatch-3:
  postgres:
  objects:
  kafka:
