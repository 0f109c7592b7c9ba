# shellcheck shell=sh
# Shared by add-pkg, del-pkg, upg-pkg and check-pkg.

# shellcheck source=rootfs/base/opt/base/libexec/root-home.sh
. /opt/base/libexec/root-home.sh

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

# Packages' scripts write in /var/log and /var/tmp, which lead into /config. A link that the application's user has
# made there would turn that on any file of the system, so it is put aside meanwhile. each_link SCRIPT TEST...
each_link() {
  script=$1
  shift
  LD_PRELOAD='' LD_LIBRARY_PATH='' PATH=/usr/bin:/bin /opt/base/libexec/find /config/log /config/var \
    /config/log.put-aside /config/var.put-aside -type l "$@" -execdir sh -c "$script" sh {} \; 2>/dev/null || true
}

# shellcheck disable=SC2016
put_links_aside() {
  each_link 'case $(readlink -f "$1") in /config/* | /dev/null | /dev/pts/* | /proc/*/fd/pipe:*) ;;
    *) mv -fT "$1" "$1.put-aside" ;; esac' ! -uid 0 ! -name '*.put-aside'
}

tidy_up() {
  # shellcheck disable=SC2016
  each_link 'rm -rf "${1%.put-aside}" && mv -T "$1" "${1%.put-aside}"' -name '*.put-aside'
  if [ "$manager" = apk ]; then
    find /etc -name '*.apk-new' -exec rm -f {} +
    /opt/base/libexec/fit-system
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
  trap 'exit 143' TERM
  put_links_aside
}
