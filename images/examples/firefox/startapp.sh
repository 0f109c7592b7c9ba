#!/bin/sh
set -eu
mkdir -p /config/profile /config/downloads
# Without this, Firefox ignores services.settings.server in quiet.js.
export MOZ_REMOTE_SETTINGS_DEVTOOLS=1
[ $# -gt 0 ] || set -- "${START_URL:-file:///usr/share/firefox-start/index.html}"
exec firefox-esr --profile /config/profile "$@"
