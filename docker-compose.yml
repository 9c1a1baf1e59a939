services:
  orderbound:
    build: .
    deploy:
      replicas: ${REPLICAS:-2}
    environment:
      ORDERBOUND_API_KEYS: ${ORDERBOUND_API_KEYS:-}
      ORDERBOUND_CORS_ORIGINS: ${ORDERBOUND_CORS_ORIGINS:-}
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    mem_limit: 3g
    restart: unless-stopped
    # Time for the heavy requests in flight to finish.
    stop_grace_period: 2m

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
    restart: unless-stopped
