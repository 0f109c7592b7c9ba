#!/usr/bin/with-contenv bash
# shellcheck shell=bash
exec memcached --user=memcache "--memory-limit=$CACHE_MEGABYTES"
