#!/bin/sh
# Makes the files that Debian would make while installing, for the unpacked packages that GTK needs them from.
set -eu
glib-compile-schemas /packages/libgtk-3-common/root/usr/share/glib-2.0/schemas

mime=/packages/shared-mime-info/root/usr/share
XDG_DATA_DIRS=$mime PKGSYSTEM_ENABLE_FSYNC=0 update-mime-database $mime/mime
