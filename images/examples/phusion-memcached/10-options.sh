#!/bin/sh
echo "--memory-limit=$CACHE_MEGABYTES" >/etc/container_environment/MEMCACHED_OPTIONS
