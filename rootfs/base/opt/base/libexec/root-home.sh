# shellcheck shell=sh
# Gives root folders of its own. Programs obey what they find in them, and the usual ones are the application's.
# su-exec gives the application's back.
export HOME=/root
for _home_pair in CONFIG_HOME=.config DATA_HOME=.local/share CACHE_HOME=.cache STATE_HOME=.local/state RUNTIME_DIR=; do
  _home_name=XDG_${_home_pair%=*}
  eval "export BASEIMAGE_APP_$_home_name=\"\${BASEIMAGE_APP_$_home_name-\${$_home_name:-}}\""
  export "$_home_name=/root/${_home_pair#*=}"
done
unset XDG_RUNTIME_DIR _home_pair _home_name
