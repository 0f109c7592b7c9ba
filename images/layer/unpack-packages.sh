#!/bin/sh
# unpack-packages.sh ARCHITECTURE PACKAGE...
# Unpacks Debian packages and their dependencies into /packages/NAME/{control,root}. Nothing is installed or
# run, so any architecture's packages unpack on any machine.
set -eu
architecture=$1
shift

mkdir -p /apt/lists/partial /apt/archives/partial
: >/apt/status
apt_get() {
  apt-get -q -y -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" \
    -o Dir::State::lists=/apt/lists -o Dir::State::status=/apt/status -o Dir::Cache::archives=/apt/archives \
    -o Acquire::Retries=3 "$@"
}
apt_get update
apt_get install --download-only --no-install-recommends "$@"

for archive in /apt/archives/*.deb; do
  name=${archive##*/}
  name=${name%%_*}
  # Large, and only there as dependencies of what the layer leaves out.
  case $name in libllvm* | mesa-libgallium | libz3* | cpp-* | perl* | libperl* | libpython* | python*) continue ;; esac
  mkdir -p "/packages/$name"
  dpkg-deb --field "$archive" >"/packages/$name/control"
  dpkg-deb --extract "$archive" "/packages/$name/root"
done
rm -rf /apt
