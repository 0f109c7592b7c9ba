# The layer: /opt/base, with its own loader and libraries, from Debian 13's packages and npm's Node.
#
#   npm ci && npm run build
#   docker build -f images/layer/Dockerfile -t baseimage-gui-layer .
ARG DEBIAN=debian:13-slim

FROM ${DEBIAN} AS assembly
RUN apt-get -q update \
 && apt-get -q install -y --no-install-recommends binutils-multiarch libatomic1 patchelf \
 && rm -rf /var/lib/apt/lists/*

# The layer's architecture, amd64 or arm64; by default this machine's.
ARG ARCHITECTURE
COPY images/layer/unpack-packages.sh images/layer/packages /layer-source/
RUN sh /layer-source/unpack-packages.sh "${ARCHITECTURE:-$(dpkg --print-architecture)}" $(cat /layer-source/*.txt)

COPY dist/npm /npm
COPY dist/tools/assemble-layer.cjs /layer-source/
RUN tar -xzf "/npm/$(dpkg --print-architecture)/node.tgz" -C /layer-source package/bin/node \
 && /layer-source/package/bin/node /layer-source/assemble-layer.cjs "${ARCHITECTURE:-$(dpkg --print-architecture)}" \
 && rm -rf /layer-source/package

# /core/opt/base is in every image; /desktop/opt/base is what the GUI flavour adds to it.
FROM scratch
COPY --from=assembly /layer/ /
