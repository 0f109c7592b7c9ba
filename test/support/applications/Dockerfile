# Real programs for the tests. Our layer goes on top, so that a change to it installs nothing again.
ARG BASE
FROM ${BASE}
ARG PACKAGES
RUN apt-get -q update \
 && DEBIAN_FRONTEND=noninteractive apt-get -q install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io ${PACKAGES} \
 && apt-get clean && rm -rf /var/lib/apt/lists/*
# It would come before ours. The test that wants it links to it.
RUN [ ! -e /usr/bin/xdg-open ] || mv /usr/bin/xdg-open /usr/libexec/distribution-xdg-open
