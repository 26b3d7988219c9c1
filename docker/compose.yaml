# Copy example.env to .env and fill it in. docs/operations/production.md explains it.
name: stayring

x-health: &health
  interval: 15s
  timeout: 10s
  retries: 4
  start_period: 2m

# Docker keeps a container's log without limit unless it is told otherwise.
x-logging: &logging
  driver: json-file
  options: {max-size: 20m, max-file: "10"}

x-stayring: &stayring
  build:
    context: ..
    dockerfile: docker/Dockerfile
  env_file: .env
  environment:
    DATABASE_URL: postgres://stayring:${POSTGRES_PASSWORD:?Set it in .env}@postgres/stayring
    REDIS_URL: redis://redis:6379/0
    # A proxy on the host arrives from the network's gateway.
    STAYRING_PROXIES: ${STAYRING_PROXIES:-172.29.84.1}
  volumes:
    - data:/data
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
  init: true
  logging: *logging
  restart: unless-stopped
  stop_grace_period: 1m
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  web:
    <<: *stayring
    # STAYRING_WEB_PROCESSES in .env sets how many processes share the port.
    command: [web]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck: {<<: *health, test: [CMD, healthcheck, web]}

  worker:
    <<: *stayring
    command: [worker, --queue, quick, --concurrency, "2"]
    healthcheck: {<<: *health, test: [CMD, healthcheck, worker]}

  long-worker:
    <<: *stayring
    command: [worker, --queue, long, --concurrency, "2"]
    healthcheck: {<<: *health, test: [CMD, healthcheck, worker]}

  beat:
    <<: *stayring
    command: [beat]
    healthcheck: {<<: *health, test: [CMD, healthcheck, beat]}

  postgres:
    image: postgres:17
    # It allows 100 connections. A web process takes up to 9, and the workers and the timer 7 in all.
    environment:
      POSTGRES_USER: stayring
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    logging: *logging
    restart: unless-stopped
    healthcheck: {<<: *health, test: [CMD, pg_isready, -h, 127.0.0.1, -U, stayring]}

  redis:
    image: redis:7
    volumes:
      - redis:/data
    logging: *logging
    restart: unless-stopped
    healthcheck: {<<: *health, test: [CMD, redis-cli, ping]}

networks:
  default:
    ipam:
      config:
        - {subnet: 172.29.84.0/24, gateway: 172.29.84.1}

volumes:
  data:
  postgres:
  redis:
