# One desktop with TLS and login, on port 5800 of the node that has the label desktop=1:
#
#   docker node update --label-add desktop=1 NODE
#   docker secret create desktop-password FILE
#   IMAGE=REGISTRY/mousepad-desktop docker stack deploy --compose-file stack.yaml office
version: "3.8"

services:
  desktop:
    image: ${IMAGE:?name the application's image}
    user: "1000:1000"
    read_only: true
    cap_drop: [ALL]
    environment:
      SECURE_CONNECTION: "1"
      WEB_AUTHENTICATION: "1"
      WEB_AUTHENTICATION_USERNAME: me
      VNC_LISTENING_PORT: "-1"
    secrets:
      - source: desktop-password
        target: CONT_ENV_WEB_AUTHENTICATION_PASSWORD
        uid: "1000"
        mode: 0400
    ports:
      # Past the routing mesh, which would give every client one address and so one limit of failed logins.
      - { target: 5800, published: 5800, mode: host }
    volumes:
      - { type: volume, source: config, target: /config }
      - { type: tmpfs, target: /tmp }
    deploy:
      # A desktop has state: one copy, on the node that holds its volume.
      replicas: 1
      placement:
        constraints: [node.labels.desktop == 1]
      resources:
        limits: { memory: 1G }

secrets:
  desktop-password:
    external: true

volumes:
  config:
