# Alpine, with the packages that downstream images count on. images/baseimage goes on top.
#
#   docker build -f images/alpine/Dockerfile --target gui -t baseimage-gui-system:alpine-3.24 .
ARG BASE=alpine:3.24

FROM ${BASE} AS headless
RUN apk upgrade --no-cache && apk add --no-cache tzdata

FROM headless AS gui
RUN apk add --no-cache netcat-openbsd openssl
