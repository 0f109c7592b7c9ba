#!/bin/sh
# private-engine.sh GROUP
# Runs, as root, a Docker engine that touches neither the firewall nor another engine. It prints the path of its
# socket, which GROUP may use, and stops when its standard input closes, so it cannot outlive its caller.
set -eu
PATH=$PATH:/usr/sbin:/sbin
# The caller stops it, after removing its containers.
trap '' INT HUP PIPE

# Each engine that runs at the same time takes a slot of its own. A slot's images stay for the next run.
slot=0
while :; do
  run=/run/baseimage-gui/$slot
  mkdir -p "$run"
  exec 9>"$run/lock"
  flock --nonblock 9 && break
  slot=$((slot + 1))
done
bridge=baseimage$slot

rm -f "$run/pid" "$run/docker.sock"
echo '{}' >"$run/daemon.json"
ip link show "$bridge" >/dev/null 2>&1 || ip link add "$bridge" type bridge
trap 'ip link delete "$bridge"' EXIT
# Left to itself, a bridge borrows a container's address. When that container ends, the others lose their gateway
# until their ARP entries expire.
ip link set "$bridge" address "$(printf '02:ba:5e:00:00:%02x' "$slot")"

# In a session of its own, so that Ctrl-C does not reach it.
setsid env --default-signal dockerd --config-file "$run/daemon.json" \
  --data-root "/var/lib/baseimage-gui/$slot" --exec-root "$run/exec" \
  --pidfile "$run/pid" --host "unix://$run/docker.sock" --group "$1" --bridge "$bridge" --ip 127.0.0.1 \
  --containerd-namespace "$bridge" --containerd-plugins-namespace "$bridge-plugins" \
  --iptables=false --ip6tables=false --ip-forward=false --ip-masq=false </dev/null >"$run/log" 2>&1 &
engine=$!
trap 'kill "$engine"' TERM

exec 8<&0
{ read -r _ <&8 || kill "$engine"; } >/dev/null 2>&1 9>&- &
watcher=$!
echo "$run/docker.sock"

status=0
while kill -0 "$engine" 2>/dev/null; do wait "$engine" || status=$?; done
kill "$watcher" 2>/dev/null || true
[ "$status" = 0 ] || tail -n 15 "$run/log" >&2
