# The gateway, for Kubernetes. "baseimage-gui gateway image" builds it, with the command's own files as the context.
ARG BASE=baseimage:debian-13
FROM ${BASE}
COPY . /opt/gateway/
RUN chmod -R a+rX /opt/gateway \
 && printf '#!/bin/sh\nexec /opt/base/libexec/node --openssl-config=/dev/null /opt/gateway/baseimage-gui.mjs "$@"\n' >/usr/local/bin/baseimage-gui \
 && chmod 755 /usr/local/bin/baseimage-gui
USER 1000:1000
EXPOSE 8080
HEALTHCHECK NONE
ENTRYPOINT ["baseimage-gui", "gateway"]
CMD ["--help"]
