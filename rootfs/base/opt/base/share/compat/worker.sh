#!/bin/sh
exec /init --workers "$@"
