import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadRoot } from "../engine/load-root.ts";
import { isInstalled, runProgram } from "../program.ts";
import { inStep } from "../progress.ts";
import type { Session } from "./session.ts";

/** What makes Debian's slim images small, and keeps packages from starting daemons in a build. */
const SLIM = [
  "--dpkgopt=path-exclude=/usr/share/doc/*",
  "--dpkgopt=path-include=/usr/share/doc/*/copyright",
  "--dpkgopt=path-exclude=/usr/share/info/*",
  "--dpkgopt=path-exclude=/usr/share/locale/*",
  "--dpkgopt=path-exclude=/usr/share/man/*",
  "--dpkgopt=path-include=/usr/share/man/man[1-8]",
  "--dpkgopt=force-unsafe-io",
  '--aptopt=Acquire::Languages "none"',
  '--aptopt=Acquire::Retries "3"',
  '--aptopt=Apt::AutoRemove::SuggestsImportant "false"',
  `--customize-hook=printf '#!/bin/sh\\nexit 101\\n' >"$1/usr/sbin/policy-rc.d" && chmod 755 "$1/usr/sbin/policy-rc.d"`,
];

/** Makes a Debian image from packages alone. */
export function bootstrap(session: Session, suite: string, architecture: string, name: string): Promise<void> {
  const { signal } = session.options;
  return inStep(session.progress, `bootstrap of ${suite} (${architecture})`, async (step) => {
    const folder = await mkdtemp(join(tmpdir(), "baseimage-gui-"));
    const archive = join(folder, "root.tar");
    try {
      step.stage("mmdebstrap");
      // mmdebstrap wants arch-test only to see whether the architecture's programs run, which the work itself shows.
      await runProgram(
        "mmdebstrap",
        [
          "--variant=minbase",
          `--architectures=${architecture}`,
          ...(isInstalled("arch-test") ? [] : ["--skip=check/qemu"]),
          ...SLIM,
          suite,
          archive,
        ],
        {
          step,
          signal,
          fix: '--offline needs mmdebstrap, debian-archive-keyring and Debian\'s packages, and for another architecture an emulator; "baseimage-gui doctor" checks the host.',
        },
      );
      step.stage("import");
      await loadRoot(session.engine, archive, { name, architecture, config: { Cmd: ["bash"] } }, signal);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}
