#!/bin/sh
cd /config && exec featherpad --standalone "$@"
