#!/bin/sh
# install-packages.sh PACKAGE...
# Installs Debian packages without starting the daemons in them.
set -eu
export DEBIAN_FRONTEND=noninteractive

# A second installation would find apt's lists locked, and lose the policy when the first one ends.
exec 9</var/lib/dpkg
flock 9

policy=/usr/sbin/policy-rc.d
if [ ! -e "$policy" ]; then
  trap 'rm -f "$policy"' EXIT
  trap 'exit 130' INT TERM HUP
  printf '#!/bin/sh\nexit 101\n' >"$policy"
  chmod 755 "$policy"
fi

# Someone else's broken repository fails the update, but need not fail the installation.
apt-get -q update 9<&- || true
apt-get -q -y -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3 install --no-install-recommends "$@" 9<&-
