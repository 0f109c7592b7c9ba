services:
  firefox:
    build:
      context: .
      args:
        BASE: ${BASE:-baseimage-gui:debian-13}
    image: ${IMAGE:-firefox-desktop}
    ports:
      # For this machine alone. Turn on SECURE_CONNECTION and WEB_AUTHENTICATION before you widen it.
      - "127.0.0.1:${PORT:-5800}:5800"
    environment:
      # For the address with the password, which "docker compose up" prints.
      WEB_PUBLIC_URL: http://localhost:${PORT:-5800}/
    volumes:
      - config:/config
    shm_size: 1g
    healthcheck:
      test: wget -q --spider http://localhost:5800
      interval: 5s
      start_period: 1m

  # Reads the profile without being able to change it, as a backup or an indexer would.
  reader:
    image: ${IMAGE:-firefox-desktop}
    command: sh -c 'while :; do du -sh /config/profile /config/downloads; sleep 3600; done'
    init: true
    network_mode: none
    volumes:
      - config:/config:ro
    healthcheck:
      disable: true
    depends_on:
      firefox:
        condition: service_healthy

volumes:
  config:
