# Every service in its own container, on Kafka and PostgreSQL. See docs/deployment.md.
# First run `node deploy/make-secrets.mjs`. Published ports are on loopback only.
name: dragoman

x-environment: &environment
  DATABASE_URL_FILE: /run/secrets/database_url

# Set variables in deploy/secrets/all.env, or in one service's own file there. A later `env_file` overrides an earlier
# one, and `environment` overrides them all, so the defaults are in deploy/defaults.
x-defaults: &defaults { path: deploy/defaults/all.env }
x-every-service: &every-service { path: deploy/secrets/all.env, required: false }

x-service: &service # Compose names an image for each service. Builds that share one tag collide when they run at once.
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]
  environment: *environment
  secrets: [database_url]
  depends_on:
    postgres: { condition: service_healthy }
    kafka: { condition: service_started }
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - >-
        fetch('http://127.0.0.1:' + (process.env.DRAGOMAN_HTTP_PORT ?? 3000) + '/health/ready')
        .then((answer) => process.exit(answer.ok ? 0 : 1))
    interval: 10s
    timeout: 5s
    start_period: 30s

# Only these two services can read patient data.
x-with-key: &with-key
  environment:
    <<: *environment
    DRAGOMAN_ENCRYPTION_KEYS_FILE: /run/secrets/encryption_keys
  secrets: [database_url, encryption_keys]

services:
  ingest:
    <<: [*with-key, *service]
    command: [serve, ingest]
    env_file: [*defaults, *every-service, { path: deploy/secrets/ingest.env, required: false }]
    ports: ['127.0.0.1:2575:2575']
  forecasting:
    <<: *service
    command: [serve, forecasting]
    env_file: [*defaults, *every-service, { path: deploy/secrets/forecasting.env, required: false }]
  optimizer:
    <<: *service
    command: [serve, optimizer]
    env_file: [*defaults, *every-service, { path: deploy/secrets/optimizer.env, required: false }]
  dispatcher:
    <<: *service
    command: [serve, dispatcher]
    env_file: [*defaults, *every-service, { path: deploy/secrets/dispatcher.env, required: false }]
  notifier:
    <<: *service
    command: [serve, notifier]
    env_file:
      [
        *defaults,
        { path: deploy/defaults/notifier.env },
        *every-service,
        { path: deploy/secrets/notifier.env, required: false },
      ]
  console:
    <<: [*with-key, *service]
    command: [serve, console]
    env_file:
      [
        *defaults,
        { path: deploy/defaults/console.env },
        *every-service,
        { path: deploy/secrets/console.env, required: false },
      ]
    ports: ['127.0.0.1:3000:3000']

  postgres:
    image: postgres:17
    restart: unless-stopped
    # A failed statement may hold patient data, so it is kept out of the server's log.
    command:
      [postgres, -c, max_connections=300, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse, -c, jit=off]
    environment:
      POSTGRES_USER: dragoman
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres_password
    secrets: [postgres_password]
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=dragoman]
      interval: 5s

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: [kafka:/var/lib/kafka/data]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'localhost:9092']
      interval: 30s
      timeout: 20s
      start_period: 30s

  # Mail that it catches counts as sent, so it runs only on request.
  mail:
    image: axllent/mailpit:v1.27
    profiles: [trial]
    restart: unless-stopped
    ports: ['127.0.0.1:8025:8025']
    healthcheck:
      test: [CMD, /mailpit, readyz]
      interval: 15s

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes: [./deploy/prometheus:/etc/prometheus:ro, prometheus:/prometheus]

  grafana:
    image: grafana/grafana:12.1.0
    profiles: [monitoring]
    restart: unless-stopped
    ports: ['127.0.0.1:3001:3000']
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana_password
    secrets: [grafana_password]
    volumes: [./deploy/grafana:/etc/grafana/provisioning:ro]

secrets:
  database_url: { file: deploy/secrets/database_url }
  encryption_keys: { file: deploy/secrets/encryption_keys }
  postgres_password: { file: deploy/secrets/postgres_password }
  grafana_password: { file: deploy/secrets/grafana_password }

volumes:
  postgres:
  kafka:
  prometheus:
