# Set WEAKLINK_API_KEY and REDIS_PASSWORD (letters and digits), then: docker compose up --build
name: weaklink

x-weaklink: &weaklink
  build: .
  init: true
  restart: unless-stopped
  # Longer than a worker takes to drain.
  stop_grace_period: 20s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *weaklink
    command: [serve, --workers, "0"]
    environment:
      WEAKLINK_API_KEY: ${WEAKLINK_API_KEY:?set it to a long random text}
      WEAKLINK_REDIS_URL: &redis-url redis://:${REDIS_PASSWORD:?set it to a long random text}@redis:6379
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *weaklink
    command: [worker]
    environment:
      WEAKLINK_REDIS_URL: *redis-url
    deploy:
      replicas: 2

  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD}
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - 2gb
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 60
    volumes:
      - jobs:/data

volumes:
  jobs:
