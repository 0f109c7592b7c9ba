# Puts the layer and the init system on any image. The targets are the two flavours, `headless` and `gui`.
# Build images/layer and a distribution's Dockerfile first, then:
#
#   docker build -f images/baseimage/Dockerfile --target gui -t baseimage-gui:debian-13 .
ARG BASE=baseimage-gui-system:debian-13
ARG LAYER=baseimage-gui-layer
# The layer's image is marked with the engine's architecture, whichever its files are for.
ARG LAYER_PLATFORM=${BUILDPLATFORM:-linux}

FROM --platform=${LAYER_PLATFORM} ${LAYER} AS layer

FROM ${BASE} AS core
# /init starts as root, in place of whatever the base would run.
USER ""
ENTRYPOINT []
STOPSIGNAL SIGTERM
COPY --from=layer /core/ /
COPY rootfs/base/ /
ENV PATH=${PATH}:/opt/base/sbin:/opt/base/bin
RUN ["/bin/sh", "-c", "/opt/base/libexec/prepare-image"]
ENV ENV=/root/.docker_rc \
    USER_ID=1000 \
    GROUP_ID=1000 \
    SUP_GROUP_IDS= \
    UMASK=0022 \
    LANG=${LANG:-en_US.UTF-8} \
    TZ=${TZ:-Etc/UTC} \
    KEEP_APP_RUNNING=0 \
    APP_NICENESS=0 \
    INSTALL_PACKAGES= \
    PACKAGES_MIRROR= \
    CONTAINER_DEBUG=0
VOLUME /config
HEALTHCHECK --interval=30s --timeout=10s --start-period=5m CMD ["/opt/base/bin/healthcheck"]
CMD ["/init"]

# Our bundles come last in each flavour, so that a change to them replaces one small layer.
FROM core AS headless
COPY --from=layer /bill/headless/ /
ARG VERSION SOURCE REVISION BASE_NAME
ENV BASEIMAGE_VERSION=${VERSION}
COPY dist/headless/ /
LABEL baseimage-gui.flavour=headless \
      baseimage-gui.version="${VERSION}" \
      org.opencontainers.image.title=baseimage \
      org.opencontainers.image.description="A base image with an init system for long-running applications" \
      org.opencontainers.image.version="${VERSION}" \
      org.opencontainers.image.source="${SOURCE}" \
      org.opencontainers.image.revision="${REVISION}" \
      org.opencontainers.image.base.name="${BASE_NAME}" \
      org.label-schema.schema-version=1.0 \
      org.label-schema.name=baseimage \
      org.label-schema.description="A base image with an init system for long-running applications" \
      org.label-schema.version="${VERSION}" \
      org.label-schema.vcs-url="${SOURCE}"

FROM core AS gui
COPY --from=layer /desktop/ /
COPY rootfs/gui/ /
RUN ["/bin/sh", "-c", "/opt/base/libexec/lay-built-ins /opt/base/share/built-ins/gui"]
ENV DISPLAY_WIDTH=1920 \
    DISPLAY_HEIGHT=1080 \
    DARK_MODE=0 \
    SECURE_CONNECTION=0 \
    SECURE_CONNECTION_VNC_METHOD=SSL \
    SECURE_CONNECTION_CERTS_CHECK_INTERVAL=60 \
    WEB_LISTENING_PORT=5800 \
    VNC_LISTENING_PORT=5900 \
    WEB_LOCALHOST_ONLY=0 \
    VNC_LOCALHOST_ONLY=0 \
    VNC_PASSWORD= \
    ENABLE_CJK_FONT=0 \
    WEB_AUDIO=0 \
    WEB_HOST_CLIPBOARD_SYNC=1 \
    WEB_AUTHENTICATION=0 \
    WEB_AUTHENTICATION_ALLOW_INSECURE=0 \
    WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME=24 \
    WEB_AUTHENTICATION_USERNAME= \
    WEB_AUTHENTICATION_PASSWORD= \
    WEB_FILE_MANAGER=0 \
    WEB_FILE_MANAGER_ALLOWED_PATHS=AUTO \
    WEB_FILE_MANAGER_DENIED_PATHS= \
    WEB_NOTIFICATION=0 \
    WEB_TERMINAL=0 \
    WEB_TERMINAL_SHELL_PATH=/bin/sh
EXPOSE 5800 5900
WORKDIR /tmp
COPY --from=layer /bill/gui/ /
ARG VERSION SOURCE REVISION BASE_NAME
ENV BASEIMAGE_VERSION=${VERSION}
COPY dist/gui/ /
LABEL baseimage-gui.flavour=gui \
      baseimage-gui.version="${VERSION}" \
      org.opencontainers.image.title=baseimage-gui \
      org.opencontainers.image.description="A base image that puts a desktop application in a browser or a VNC client" \
      org.opencontainers.image.version="${VERSION}" \
      org.opencontainers.image.source="${SOURCE}" \
      org.opencontainers.image.revision="${REVISION}" \
      org.opencontainers.image.base.name="${BASE_NAME}" \
      org.label-schema.schema-version=1.0 \
      org.label-schema.name=baseimage-gui \
      org.label-schema.description="A base image that puts a desktop application in a browser or a VNC client" \
      org.label-schema.version="${VERSION}" \
      org.label-schema.vcs-url="${SOURCE}"
