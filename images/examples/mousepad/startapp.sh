#!/bin/sh
# Settings go to a file under /config, which needs no dconf daemon.
export GSETTINGS_BACKEND=keyfile
cd /config && exec mousepad "$@"
