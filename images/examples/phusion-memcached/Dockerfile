# memcached, in the conventions of phusion/baseimage. Only the FROM line differs from an image for that base.
ARG BASE=baseimage:debian-13
FROM ${BASE}

RUN apt-get update && apt-get install -y --no-install-recommends memcached && rm -rf /var/lib/apt/lists/*
RUN mkdir /etc/service/memcached && echo 32 >/etc/container_environment/CACHE_MEGABYTES
COPY memcached.sh /etc/service/memcached/run
COPY 10-options.sh /etc/my_init.d/10-options.sh

EXPOSE 11211
CMD ["/sbin/my_init"]
