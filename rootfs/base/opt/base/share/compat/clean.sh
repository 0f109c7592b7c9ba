#!/bin/sh
set -eu
# shellcheck source=rootfs/base/opt/base/libexec/packages.sh
. /opt/base/libexec/packages.sh
begin_change
# Not the dot files of /tmp, which hold the accounts.
rm -rf /tmp/* /var/tmp/* /var/cache/apk/*
