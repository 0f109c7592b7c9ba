# Firefox, with its profile and downloads in /config.
#
#   docker compose up --build
ARG BASE=baseimage-gui:debian-13
FROM ${BASE}

# wget is for the health check in compose.yaml.
RUN add-pkg firefox-esr fonts-dejavu-core wget
COPY policies.json /etc/firefox/policies/policies.json
COPY quiet.js /etc/firefox-esr/quiet.js
COPY start.html /usr/share/firefox-start/index.html
COPY startapp.sh /startapp.sh
RUN set-cont-env APP_NAME "Firefox"
