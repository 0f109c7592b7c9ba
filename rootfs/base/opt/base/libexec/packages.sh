# shellcheck shell=sh
# Shared by add-pkg, del-pkg, upg-pkg and check-pkg.

fail() {
  printf 'ERROR: %s\n' "$*" >&2
  exit 1
}

usage() {
  printf 'usage: %s %s\n' "${0##*/}" "$1" >&2
  exit 1
}

if command -v apk >/dev/null; then
  manager=apk
elif command -v apt-get >/dev/null; then
  manager=apt
else
  fail "This image has neither apt nor apk. ${0##*/} cannot work here. Use the base image's own package manager."
fi

is_installed() {
  case $manager in
    apk) apk info --installed "$1" >/dev/null 2>&1 ;;
    apt) dpkg-query --show --showformat '${db:Status-Status}\n' -- "$1" 2>/dev/null | grep -qx installed ;;
  esac
}

apt_get() {
  DEBIAN_FRONTEND=noninteractive apt-get -q -y -o Dpkg::Use-Pty=0 \
    -o Dpkg::Options::=--force-confdef -o Dpkg::Options::=--force-confold "$@" </dev/null
}

tidy_up() {
  if [ "$manager" = apk ]; then
    find /etc -name '*.apk-new' -exec rm -f {} +
    return
  fi
  apt-get clean
  rm -rf /var/lib/apt/lists/* /var/cache/debconf/*-old /var/lib/dpkg/*-old
  # During a build, what packages put in /var/log would end up in every new /config volume. A mount is a user's.
  [ -e /tmp/.cont-env-internal ] || cut -d ' ' -f 5 /proc/self/mountinfo | grep -qE '^/config(/|$)' || rm -rf /config/log/*
}

begin_change() {
  [ "$(id -u)" -eq 0 ] ||
    fail "${0##*/} needs root. Nothing was changed. In a Dockerfile, put \"USER root\" before it."
  [ -w /usr ] ||
    fail "The root file system is read-only. Nothing was changed. Run ${0##*/} in a Dockerfile instead."
  trap tidy_up EXIT
}
