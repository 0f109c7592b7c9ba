#!/bin/sh
# make-root.sh FOLDER
# Makes a Debian 13 root with that release's engines, so that nothing of them is installed on this machine.
set -eu
packages=docker.io,docker-cli,containerd,podman,crun,runc,catatonit,uidmap,passt,slirp4netns,fuse-overlayfs
packages=$packages,iproute2,ca-certificates,qemu-user,openssh-server
[ "$(cat "$1/.packages" 2>/dev/null)" != "$packages" ] || exit 0

rm -rf --one-file-system "$1"
mkdir -p "$1"
mmdebstrap --quiet --variant=apt "--include=$packages" --dpkgopt=force-unsafe-io \
  '--dpkgopt=path-exclude=/usr/share/doc/*' '--dpkgopt=path-exclude=/usr/share/locale/*' trixie "$1"
chroot "$1" useradd --create-home --uid 4321 --password '*' tester
echo "$packages" >"$1/.packages"
