#!/bin/sh
# keep-engine.sh RUN_FOLDER DATA_FOLDER GROUP BRIDGE BRIDGE_ADDRESS
# Runs a Docker engine that touches neither the firewall nor another engine, until its last user has gone. The lock on
# descriptor 9, which start-engine.sh hands over, tells others that the slot has a keeper.
set -eu
PATH=$PATH:/usr/sbin:/sbin
run=$1 data=$2 group=$3 bridge=$4
cd /

echo '{}' >"$run/daemon.json"
ip link show "$bridge" >/dev/null 2>&1 || ip link add "$bridge" type bridge
# 9 closes before 8, so that a command that has waited on 8 finds the slot free.
trap 'ip link delete "$bridge" || true; exec 9>&-' EXIT
# Left to itself, a bridge borrows a container's address. When that container ends, the others lose their gateway
# until their ARP entries expire.
ip link set "$bridge" address "$5"

env --default-signal dockerd --config-file "$run/daemon.json" --data-root "$data" --exec-root "$run/exec" \
  --pidfile "$run/pid" --host "unix://$run/docker.sock" --group "$group" --bridge "$bridge" --ip 127.0.0.1 \
  --containerd-namespace "$bridge" --containerd-plugins-namespace "$bridge-plugins" \
  --iptables=false --ip6tables=false --ip-forward=false --ip-masq=false 9>&- &
engine=$!
trap 'kill "$engine"' TERM

# The kernel drops a user's lock however that user ends. Ours then holds newcomers back until the engine has stopped.
exec 8<"$run/users"
(
  exec 9>&-
  flock 8 && kill "$engine"
) &
watcher=$!

while kill -0 "$engine" 2>/dev/null; do wait "$engine" || true; done
kill "$watcher" 2>/dev/null || true
