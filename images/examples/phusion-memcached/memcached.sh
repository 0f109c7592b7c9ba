#!/bin/sh
# shellcheck disable=SC2086 # The options are separate words.
exec /sbin/setuser memcache memcached $MEMCACHED_OPTIONS
