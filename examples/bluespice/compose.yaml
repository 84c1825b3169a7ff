# BlueSpice beside Portico, for a trial on one machine. README.md has the steps.
name: portico-bluespice

x-wiki: &wiki
  build:
    context: .
    dockerfile: wiki.Dockerfile
  environment:
    EDITION: free
    WIKI_NAME: BlueSpice
    WIKI_LANG: en
    WIKI_PROTOCOL: http
    WIKI_HOST: localhost
    WIKI_PORT: "9090"
    DB_HOST: database
    DB_NAME: bluespice
    DB_USER: bluespice
    DB_PASS: ${DB_PASS:?Set DB_PASS in .env}
    DB_ROOT_USER: root
    DB_ROOT_PASS: ${DB_PASS}
  volumes: [wiki:/data]
  depends_on:
    prepare: { condition: service_completed_successfully }
    database: { condition: service_healthy }
    search: { condition: service_healthy }
    cache: { condition: service_started }

services:
  # Portico and the wiki share this container's network. "localhost" then leads to the same two servers from the
  # browser and from either of them, so neither needs a certificate.
  localhost:
    image: alpine:3
    command: [sleep, infinity]
    init: true
    ports: ["127.0.0.1:4000:4000", "127.0.0.1:9090:9090"]

  portico:
    build: ../..
    network_mode: service:localhost
    environment:
      PORTICO_ISSUER: http://localhost:4000
    volumes: [portico:/data]

  wiki-web:
    <<: *wiki
    network_mode: service:localhost
    command: [start-web]

  # Installs the wiki at the first start, and updates its tables at each later one.
  wiki-task:
    <<: *wiki
    command: [start-task --runAll]

  # The wiki runs as user 1002, and a new volume belongs to root.
  prepare:
    image: alpine:3
    command: [chown, "1002:1002", /data]
    volumes: [wiki:/data]

  database:
    image: mariadb:11.4
    environment:
      MARIADB_ROOT_PASSWORD: ${DB_PASS}
    volumes: [database:/var/lib/mysql]
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 5s
      retries: 30

  search:
    image: bluespice/search:5.1
    volumes: [search:/usr/share/opensearch/data]
    healthcheck:
      test: [CMD, curl, --fail, http://localhost:9200]
      interval: 5s
      retries: 60

  cache:
    image: bluespice/cache:5.1

volumes:
  portico:
  wiki:
  database:
  search:
