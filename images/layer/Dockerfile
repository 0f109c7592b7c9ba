# The layer: /opt/base, with its own loader and libraries, from Debian 13's packages and npm's Node.
#
#   npm ci && npm run build
#   docker build -f images/layer/Dockerfile -t baseimage-gui-layer .
ARG DEBIAN=debian:13-slim

FROM ${DEBIAN} AS assembly
RUN apt-get -q update \
 && apt-get -q install -y --no-install-recommends binutils-multiarch libatomic1 libglib2.0-bin patchelf shared-mime-info \
 && rm -rf /var/lib/apt/lists/*

# The layer's architecture, amd64 or arm64; by default this machine's.
ARG ARCHITECTURE
COPY images/layer/unpack-packages.sh images/layer/packages dist/tools/feature-packages.txt /layer-source/
RUN sh /layer-source/unpack-packages.sh "${ARCHITECTURE:-$(dpkg --print-architecture)}" $(cat /layer-source/*.txt)
COPY images/layer/compile-data.sh /layer-source/
RUN sh /layer-source/compile-data.sh

COPY dist/npm /npm
RUN tar -xzf "/npm/$(dpkg --print-architecture)/node.tgz" -C /usr/local --strip-components=1 package/bin/node

# Every file gets one fixed time, so that the same inputs give the same bytes.
COPY dist/tools/assemble-layer.cjs /layer-source/
RUN node /layer-source/assemble-layer.cjs "${ARCHITECTURE:-$(dpkg --print-architecture)}" \
 && find /layer -exec touch --no-dereference --date=2000-01-01T00:00:00Z {} +

COPY images/layer/npm-binaries.json dist/tools/bundled-packages.json dist/tools/write-bill.cjs /layer-source/
RUN node /layer-source/write-bill.cjs "${ARCHITECTURE:-$(dpkg --print-architecture)}" \
 && find /layer/bill -exec touch --no-dereference --date=2000-01-01T00:00:00Z {} +

# By this, `baseimage-gui clean` finds the stage, which has no name and is large.
LABEL baseimage-gui.stage=assembly

# /core is in every image, and /desktop is what the GUI flavour adds to it. /bill/FLAVOUR lists their packages.
FROM scratch
COPY --from=assembly /layer/ /
