# FeatherPad, a Qt text editor.
#
#   npx baseimage-gui run ./images/examples/featherpad
ARG BASE=baseimage-gui:debian-13
FROM ${BASE}

# adwaita-qt is the style that DARK_MODE asks Qt for.
RUN add-pkg featherpad adwaita-qt6 fonts-dejavu-core
COPY startapp.sh /startapp.sh
RUN set-cont-env APP_NAME "FeatherPad"
