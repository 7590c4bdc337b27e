# Put GRADELINE_SECRET_KEY and POSTGRES_PASSWORD in a .env file first; docs/running.md shows how.
services:
  web:
    build: .
    restart: unless-stopped
    depends_on:
      db:
        condition: service_healthy
    environment:
      GRADELINE_SECRET_KEY: ${GRADELINE_SECRET_KEY:?Set it in .env, as docs/running.md shows}
      DATABASE_URL: postgres://gradeline@db:5432/gradeline
      # Kept out of the address, so that it may hold any character.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env, as docs/running.md shows}
      GRADELINE_URL: ${GRADELINE_URL:-}
      GRADELINE_ALLOWED_HOSTS: ${GRADELINE_ALLOWED_HOSTS:-}
      GRADELINE_TIME_ZONE: ${GRADELINE_TIME_ZONE:-}
      GRADELINE_EMAIL_URL: ${GRADELINE_EMAIL_URL:-}
      GRADELINE_EMAIL_FROM: ${GRADELINE_EMAIL_FROM:-}
      KEEPALIVE_S: ${KEEPALIVE_S:-}
      WEB_CONCURRENCY: ${WEB_CONCURRENCY:-4}
    ports:
      # This machine only, for the HTTPS proxy in front.
      - "${GRADELINE_PUBLISH:-127.0.0.1:8000}:8000"
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 35s

  db:
    image: postgres:17-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: gradeline
      POSTGRES_DB: gradeline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env, as docs/running.md shows}
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=gradeline, --dbname=gradeline]
      interval: 5s
      timeout: 5s
      retries: 24

volumes:
  database:
