#!/bin/sh
exec /init
