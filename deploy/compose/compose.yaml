# A whole installation on one host. The first command shows the token to sign in with, and keeps it in .env:
#   (umask 077; echo "SPOTWATCH_TOKEN=$(openssl rand -hex 24)" | tee .env)
#   docker compose up
# The console is at 127.0.0.1:8460, Kafka at 127.0.0.1:9092 and Prometheus at 127.0.0.1:9090.
name: spotwatch

services:
  spotwatch:
    build: { context: ../.., dockerfile: deploy/Dockerfile }
    restart: unless-stopped
    stop_grace_period: 20s
    depends_on: [kafka]
    environment:
      SPOTWATCH_TOKEN: ${SPOTWATCH_TOKEN:?set it to a secret of at least 8 characters}
    ports: ["127.0.0.1:8460:8460"]
    volumes:
      - ./spotwatch.yaml:/etc/spotwatch/spotwatch.yaml:ro
      - spotwatch:/var/lib/spotwatch

  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      # Or a topic that is deleted would come back with the wrong retention.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    secrets: [token]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

secrets:
  token: { environment: SPOTWATCH_TOKEN }

volumes:
  spotwatch:
  kafka:
  prometheus:
