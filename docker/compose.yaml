# rtm for a team. It needs three secrets in docker/.env: see docs/operating.md.
name: rtm

x-rtm: &rtm
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: [.env]
  environment:
    DATABASE_URL: postgresql://rtm:${POSTGRES_PASSWORD:?set it in docker/.env}@postgres/rtm
    RTM_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in docker/.env}@broker
    RTM_SECRET_KEY: ${RTM_SECRET_KEY:?set it in docker/.env}
    RTM_URL: ${RTM_URL:-http://localhost:8000}
    # A proxy on the host arrives from the bridge's changing address. Only the host can reach the published port,
    # provided that Docker Engine is 28 or newer: see docs/operating.md.
    RTM_TRUSTED_PROXY: ${RTM_TRUSTED_PROXY:-*}
  volumes: ["data:/data"]
  depends_on:
    postgres: { condition: service_healthy }
    broker: { condition: service_healthy }

services:
  web:
    <<: *rtm
    command: [web, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *rtm
    command: [worker, --threads, "2"]
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD, rtm, manage, check_worker]
      interval: 60s
      timeout: 30s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: rtm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the server that the image starts to set itself up listens on a socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rtm]
      interval: 5s
      retries: 20

  broker:
    image: redis:7
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in docker/.env}
    # The password stays out of the arguments. Nothing is saved: the database knows what is still to do.
    command:
      - sh
      - -c
      - |
        exec redis-server - <<END
        requirepass $$REDISCLI_AUTH
        save ""
        END
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
