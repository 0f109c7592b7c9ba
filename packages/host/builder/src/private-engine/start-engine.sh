#!/bin/sh
# start-engine.sh shared|alone USER GROUP RUN_FOLDER DATA_FOLDER
# As root, sees to it that a private engine runs for USER, and prints the folder of its socket. The engine lasts while
# anyone has a shared lock on the file "users" there. This script has one until its standard input closes.
set -eu
umask 022
kind=$1 user=$2 group=$3 runs=$4 data=$5

open_slot() {
  slot=$1
  run=$runs/$slot
  mkdir -p "$run"
  exec 8>>"$run/users" 9>>"$run/lock"
}

# Whoever reaches the socket is as good as root, and GROUP may have other members.
reserve_slot() {
  chown "$user" "$run"
  chmod 700 "$run"
}

# The keeper takes the lock on 9 along. It has a session of its own, where no terminal's signal reaches it.
start_keeper() {
  rm -f "$run/pid" "$run/docker.sock"
  setsid sh "$(dirname "$0")/keep-engine.sh" "$run" "$data/$slot" "$group" "$@" </dev/null >"$run/log" 2>&1 8>&- &
}

if [ "$kind" = shared ]; then
  open_slot "user-$user"
  reserve_slot
  # This waits for an engine that is stopping, and keeps one that runs from doing so.
  flock --shared 8
  # A command that asks whether there is a keeper has the lock for a moment.
  if flock --timeout 1 9; then
    id=$(printf %08x "$user")
    start_keeper "baseimg$id" "02:bb$(echo "$id" | sed 's/../:&/g')"
  fi
else
  number=0
  while open_slot "$number" && ! flock --nonblock 9; do number=$((number + 1)); done
  reserve_slot
  flock --shared 8
  start_keeper "baseimage$number" "$(printf 02:ba:5e:00:00:%02x "$number")"
fi
exec 9>&-

echo "$run"
read -r _ || true
