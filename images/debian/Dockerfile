# Debian, with the packages and accounts that downstream images count on. images/baseimage goes on top.
#
#   docker build -f images/debian/Dockerfile --target gui -t baseimage-gui-system:debian-13 .
ARG BASE=debian:13-slim

FROM ${BASE} AS headless
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get -q update \
 && apt-get -q upgrade -y \
 && apt-get -q install -y --no-install-recommends tzdata \
 && apt-get clean && rm -rf /var/lib/apt/lists/* \
 && usermod --uid 105 _apt \
 && { getent group gnats >/dev/null || groupadd --gid 41 gnats; }
COPY rootfs/debian/ /

FROM headless AS gui
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get -q update \
 && apt-get -q install -y --no-install-recommends net-tools netcat-openbsd openssl \
 && apt-get clean && rm -rf /var/lib/apt/lists/*
