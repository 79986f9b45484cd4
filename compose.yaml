# A server and two workers on PostgreSQL, Redis and S3. docs/scaling.md explains it.
#
#   export PLATEN_API_KEY=$(openssl rand -hex 24) STORE_PASSWORD=$(openssl rand -hex 24)
#   docker compose up --build --scale worker=4

x-platen: &platen
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  shm_size: 512m
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
    bucket: { condition: service_completed_successfully }

x-settings: &settings
  PLATEN_DATABASE_URL: postgres://platen:${STORE_PASSWORD:?Set STORE_PASSWORD to letters and digits}@postgres/platen
  PLATEN_QUEUE_URL: redis://redis:6379
  PLATEN_FILES_URL: s3://platen:${STORE_PASSWORD}@platen?endpoint=http://s3:7070&region=us-east-1
  PLATEN_ALLOW_HOSTS: ${PLATEN_ALLOW_HOSTS:-}

services:
  server:
    <<: *platen
    command: serve
    ports: ["4000:4000"]
    environment:
      <<: *settings
      PLATEN_API_KEY: ${PLATEN_API_KEY:?Set PLATEN_API_KEY to a long random text}
      PLATEN_PUBLIC_URL: ${PLATEN_PUBLIC_URL:-http://localhost:4000}
      PLATEN_JOB_LANES: "0"

  worker:
    <<: *platen
    command: worker
    environment: *settings
    deploy: { replicas: 2 }
    # The image's check asks for the server's port, which a worker does not open.
    healthcheck: { disable: true }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment: { POSTGRES_USER: platen, POSTGRES_PASSWORD: "${STORE_PASSWORD}" }
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck: { test: pg_isready -h 127.0.0.1 -U platen, interval: 2s, retries: 30 }

  # It holds nothing that must last, so it saves nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--maxmemory-policy", "noeviction"]
    healthcheck: { test: redis-cli ping, interval: 2s, retries: 30 }

  # Any S3 service can take its place. This one keeps each bucket as a folder.
  s3:
    image: versity/versitygw:v1.7.0
    restart: unless-stopped
    command: ["posix", "/files"]
    environment: { ROOT_ACCESS_KEY: platen, ROOT_SECRET_KEY: "${STORE_PASSWORD}" }
    volumes: ["files:/files"]

  bucket:
    image: busybox:1
    command: mkdir -p /files/platen
    volumes: ["files:/files"]
    depends_on: [s3]

volumes:
  database:
  files:
