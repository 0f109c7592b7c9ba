# memcached, in the conventions of behance/docker-base. Only the FROM line differs from an image for that base.
ARG BASE=baseimage:debian-13
FROM ${BASE}

RUN apt-get update && apt-get install -y --no-install-recommends memcached && /bin/bash -e /clean.sh
COPY memcached.sh /etc/services-available/memcached/run
COPY 10-enable.sh /run.d/10-enable.sh

ENV CACHE_MEGABYTES=32
EXPOSE 11211
