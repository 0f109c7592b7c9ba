# Two applications behind one proxy, at http://localhost:8080/mousepad/ and /featherpad/. "docker compose up" prints an
# address with the password for each, which sleeps while nobody watches.
# Before you publish the port beyond this machine, give the proxy TLS and turn on WEB_AUTHENTICATION.
x-desktop: &desktop
  restart: unless-stopped
  user: "1000:1000"
  read_only: true
  tmpfs: [/tmp, /run]
  cap_drop: [ALL]
  security_opt: [no-new-privileges]
  environment: &settings
    APP_START_ON_CONNECT: "1"
    APP_IDLE_STOP: "600"
    VNC_LISTENING_PORT: "-1"

services:
  mousepad:
    <<: *desktop
    build: ../mousepad
    image: ${MOUSEPAD_IMAGE:-mousepad-desktop}
    environment:
      <<: *settings
      WEB_PUBLIC_URL: http://localhost:${PORT:-8080}/mousepad/
    volumes: ["mousepad:/config"]
    networks: [mousepad]

  featherpad:
    <<: *desktop
    build: ../featherpad
    image: ${FEATHERPAD_IMAGE:-featherpad-desktop}
    environment:
      <<: *settings
      WEB_PUBLIC_URL: http://localhost:${PORT:-8080}/featherpad/
    volumes: ["featherpad:/config"]
    networks: [featherpad]

  proxy:
    image: ${PROXY_IMAGE:-nginx:stable}
    command: [nginx, -g, "daemon off;"]
    restart: unless-stopped
    depends_on: [mousepad, featherpad]
    ports: ["127.0.0.1:${PORT:-8080}:80"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
    networks: [mousepad, featherpad]

# A network each, so that the desktops reach one another through the proxy alone.
networks:
  mousepad:
  featherpad:

volumes:
  mousepad:
  featherpad:
