# Mousepad, a GTK text editor.
#
#   npx baseimage-gui run ./images/examples/mousepad
ARG BASE=baseimage-gui:debian-13
FROM ${BASE}

RUN add-pkg mousepad fonts-dejavu-core
COPY startapp.sh /startapp.sh
RUN set-cont-env APP_NAME "Mousepad"
