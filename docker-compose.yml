# Time for the longest job to wait for a slot, run, and be sent.
x-patience: &patience 1m${ORDERBOUND_MAX_JOB_SECONDS:-600}s

services:
  orderbound:
    build: .
    deploy:
      replicas: ${REPLICAS:-2}
    environment:
      ORDERBOUND_API_KEYS: ${ORDERBOUND_API_KEYS:-}
      ORDERBOUND_CORS_ORIGINS: ${ORDERBOUND_CORS_ORIGINS:-}
      ORDERBOUND_MAX_BODY_BYTES: ${ORDERBOUND_MAX_BODY_BYTES:-536870912}
      ORDERBOUND_MAX_JOB_SECONDS: ${ORDERBOUND_MAX_JOB_SECONDS:-600}
      ORDERBOUND_HEAVY_SLOTS: ${ORDERBOUND_HEAVY_SLOTS:-2}
      ORDERBOUND_MAX_JOB_MEMORY_BYTES: ${ORDERBOUND_MAX_JOB_MEMORY_BYTES:-4294967296}
    # Two slots of 4 GiB, and 1 GiB for the server and the libraries. A ceiling, not a reservation.
    mem_limit: ${REPLICA_MEMORY:-9g}
    read_only: true
    # Bodies and replies wait on disk. On a tmpfs they would count against the memory.
    volumes:
      - /tmp
    cap_drop:
      - ALL
    init: true
    restart: unless-stopped
    stop_grace_period: *patience

  nginx:
    image: nginx:1.28-alpine
    depends_on:
      orderbound:
        condition: service_healthy
        restart: true
    ports:
      - 127.0.0.1:8000:8080
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    configs:
      - source: nginx-limits
        target: /etc/nginx/orderbound/limits.conf
      - source: nginx-origins
        target: /etc/nginx/orderbound/cors.origins
    restart: unless-stopped
    stop_grace_period: *patience

configs:
  # So that one variable sets both the service and its proxy.
  nginx-limits:
    content: |
      client_max_body_size ${ORDERBOUND_MAX_BODY_BYTES:-536870912};
  nginx-origins:
    content: |
      default "${ORDERBOUND_CORS_ORIGINS:-}";
