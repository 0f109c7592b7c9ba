#!/bin/sh
# A build behind a company's proxy has HTTPS_PROXY, and that company's authority among the system's.
exec /opt/base/libexec/run-js --use-env-proxy --use-system-ca --no-warnings /opt/base/lib/install-app-icon.cjs "$@"
