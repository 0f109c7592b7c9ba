# What `npm test` runs in on another Linux than Debian. PACKAGES are those of test/host-packages.
ARG BASE=debian:13-slim
FROM ${BASE}
ARG PACKAGES
RUN apt-get -q update \
 && DEBIAN_FRONTEND=noninteractive apt-get -q -y -o Acquire::Retries=3 install --no-install-recommends \
    ca-certificates docker-cli fonts-dejavu-core iproute2 mmdebstrap nodejs npm perl procps xz-utils ${PACKAGES} \
 && apt-get clean \
 && install -d -m 1777 /tmp/.X11-unix
ARG USER_ID=0
RUN getent passwd "${USER_ID}" || useradd --no-log-init --uid "${USER_ID}" tester
