#!/bin/sh
# enter.sh ROOT COMMAND...
# Runs a command with ROOT as its root folder, in a mount namespace of its own. chroot is not enough: engines enter
# mount namespaces, which puts them back at the real root.
set -eu
if [ "$1" != --inside ]; then exec setpriv --pdeathsig TERM unshare --mount --propagation private sh "$0" --inside "$@"; fi
root=$2
shift 2

mount --bind "$root" "$root"
for folder in dev proc sys tmp; do mount --rbind "/$folder" "$root/$folder"; done
mount -t tmpfs -o mode=755 tmpfs "$root/run"
for file in hosts resolv.conf; do cat "/etc/$file" >"$root/etc/$file"; done
# Rootless engines need these two, which some machines keep for root. The machine's own stay as they are.
for device in fuse:229 net/tun:200; do
  mknod -m 666 "$root/run/${device#*:}" c 10 "${device#*:}"
  mount --bind "$root/run/${device#*:}" "$root/dev/${device%:*}"
done
cd "$root"
pivot_root . mnt
umount --lazy /mnt
mount --make-rshared /
export PATH=/usr/sbin:/usr/bin
export HOME=/root
exec "$@"
