#!/bin/sh
set -eu
# shellcheck source=rootfs/base/opt/base/libexec/packages.sh
. /opt/base/libexec/packages.sh
# A release of Alpine gets nothing but fixes, and has no separate repository for them.
[ "$manager" = apt ] || exec /opt/base/bin/upg-pkg all
begin_change

apt_get update
# Each installed package that a security repository has in a later version, with the latest such version.
updates=$(
  # shellcheck disable=SC2046
  apt-cache madison $(apt_get --simulate dist-upgrade | awk '$1 == "Inst" && $3 ~ /^\[/ { print $2 }') dpkg |
    awk -F ' *[|] *' '$3 ~ /security/ && $3 ~ /Packages$/ && !seen[$1]++ { print $1, $2 }' |
    while read -r package version; do
      installed=$(dpkg-query --show --showformat '${Version}' "$package")
      if dpkg --compare-versions "$version" gt "$installed"; then echo "$package=$version"; fi
    done
)
if [ -z "$updates" ]; then
  echo 'There are no security updates.'
else
  # shellcheck disable=SC2086
  apt_get install --only-upgrade --no-install-recommends $updates
fi
