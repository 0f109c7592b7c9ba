import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { buildFolder } from "@baseimage-gui/builder";
import { describe, expect, test } from "vitest";
import { images, mirrorNetwork, newSession, repository } from "../support/images.ts";
import { run, start } from "./support.ts";

const ONLINE = { NetworkMode: mirrorNetwork };
const SLOW = 600_000;

describe.concurrent("with Debian's archive", () => {
  test(
    "Debian's own packages install at start and while running",
    async ({ expect }) => {
      const container = await start({ env: { INSTALL_PACKAGES: "xterm systemd xrdp pulseaudio" }, host: ONLINE });
      await expect.poll(() => container.log, { timeout: SLOW }).toMatch(/all services started|terminated with error/);
      await container.sh(
        "id xrdp && test -L /etc/passwd && add-pkg --virtual web curl patchelf && curl -V && del-pkg web && ! check-pkg curl",
      );
      await container.stop();
      await (await container.start()).ready();
      await container.sh("id xrdp");
    },
    SLOW,
  );

  test(
    "a downstream Dockerfile may use apt, useradd and USER, and its accounts last",
    async () => {
      const folder = mkdtempSync(`${tmpdir()}/downstream-`);
      writeFileSync(
        `${folder}/Dockerfile`,
        `FROM ${images.headless}
      USER root
      RUN useradd -m -u 1000 builder && useradd -u 4000 clash && groupadd -g 4100 team
      RUN apt-get update && apt-get install -y --no-install-recommends systemd
      USER builder
      RUN test "$(id -un)" = builder
      USER root
      RUN rm -rf /tmp/* /tmp/.[!.]* && add-pkg xterm xrdp pulseaudio
    `,
      );
      const tag = `${repository}:downstream`;
      await buildFolder(newSession(), folder, { tag }).finally(() => rmSync(folder, { recursive: true }));
      const files = { "/etc/cont-users.d/defined/id": "4000", "/etc/cont-users.d/defined/gid": "4100" };
      for (const options of [{}, { user: "1000:1000", host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "" } } }]) {
        const { log } = await run({
          image: tag,
          files,
          app: "echo $(id -un) $(getent passwd builder clash defined systemd-network xrdp | cut -d: -f1)",
          ...options,
        });
        expect(log).toContain("] app builder defined systemd-network xrdp\n");
      }
    },
    SLOW,
  );
});
