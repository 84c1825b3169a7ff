# Portico with PostgreSQL. In this folder:
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --build
#   docker compose logs portico     # shows the set-up link
#
# Settings such as PORTICO_ISSUER go into the same .env.
name: portico

services:
  portico:
    build: ..
    restart: unless-stopped
    env_file: .env
    environment:
      PORTICO_DATABASE_URL: postgres://portico:${POSTGRES_PASSWORD:?set it in .env}@database/portico
    ports:
      # Only for a TLS proxy on this machine.
      - 127.0.0.1:4000:4000
    volumes:
      # The keys. The database is of no use without them.
      - data:/data
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    stop_grace_period: 30s
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: portico
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's first start runs a temporary server on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=portico]
      interval: 2s
      retries: 30

volumes:
  data:
  database:
