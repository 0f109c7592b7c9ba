import { existsSync, readFileSync, statfsSync } from "node:fs";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import { findEngine, NotStarted } from "./engine/choose.ts";
import type { Engine } from "./engine/connect.ts";
import { readConfig } from "./engine/docker-config.ts";
import { hasCommand, userId } from "./private-engine/host.mjs";
import { enginePackages, missingPackages } from "./private-engine/install.mjs";
import { isInstalled } from "./program.ts";
import { findSources } from "./sources.ts";

export interface Finding {
  name: string;
  /** A problem stops every build; a warning only some. */
  status: "ok" | "warning" | "problem";
  detail: string;
  fix?: string;
  /** On the finding "engine". */
  isPrivate?: boolean;
}

/** What the checks look at. */
export interface Facts {
  engine: Pick<Engine, "name" | "version" | "apiVersion" | "architecture" | "address" | "isPrivate">;
  info: { OSType?: string; Driver?: string; IPv4Forwarding?: boolean };
  /** Known only when the engine is on this machine. */
  freeBytes?: number;
  emulates?: boolean;
}

const OLDEST_API = 41;
const GB = 1e9;

const judge = (name: string, detail: string, status: Finding["status"], fix: string): Finding =>
  status === "ok" ? { name, status, detail } : { name, status, detail, fix };
const otherThan = (architecture: string): string => (architecture === "amd64" ? "arm64" : "amd64");

export function judgeEngine({ engine, info, freeBytes, emulates }: Facts): Finding[] {
  const { name, version, apiVersion, architecture, address, isPrivate } = engine;
  const isSupported = info.OSType === "linux" && ["amd64", "arm64"].includes(architecture);
  const findings = [
    {
      ...judge(
        "engine",
        `${name} ${version} at ${address}${isPrivate ? ", the private engine" : ""}`,
        Number(apiVersion.split(".")[1]) >= OLDEST_API ? "ok" : "problem",
        "Upgrade to Docker 20.10 or later.",
      ),
      isPrivate,
    },
    judge(
      "platform",
      `${info.OSType}/${architecture}`,
      isSupported ? "ok" : "problem",
      "Use an engine for Linux containers, on amd64 or arm64.",
    ),
    judge(
      "storage",
      `the driver is ${info.Driver}`,
      info.Driver === "vfs" ? "warning" : "ok",
      "vfs copies the whole image at every step. Put the engine's data on ext4 or xfs, where it uses overlay2.",
    ),
    isPrivate
      ? judge("network", "builds use the host's network; containers reach no other machine", "ok", "")
      : judge(
          "network",
          info.IPv4Forwarding === false
            ? "IPv4 forwarding is off, so containers reach nothing outside"
            : "forwarding is on",
          info.IPv4Forwarding === false ? "warning" : "ok",
          'Build with "--network host", or run "sudo sysctl net.ipv4.ip_forward=1".',
        ),
  ];
  if (freeBytes !== undefined) {
    const status = freeBytes < 2 * GB ? "problem" : freeBytes < 5 * GB ? "warning" : "ok";
    const fix = 'A first build takes about 2 GB. "baseimage-gui clean" frees what earlier builds left.';
    findings.push(judge("disk", `${(freeBytes / GB).toFixed(1)} GB free`, status, fix));
  }
  if (emulates !== undefined) {
    const other = otherThan(architecture);
    const fix = `For "--platform ${other}", install qemu-user-binfmt; before Debian 13 and Ubuntu 25.04, qemu-user-static and binfmt-support.`;
    findings.push(
      judge("emulation", `${other} programs ${emulates ? "run" : "do not run"}`, emulates ? "ok" : "warning", fix),
    );
  }
  return findings;
}

/** What a command that needs an engine would do about there being none. */
function judgeAbsence(error: unknown): Finding[] {
  if (!(error instanceof NotStarted)) throw error;
  const { what } = error.explanation;
  if (userId() !== 0 && !hasCommand("sudo")) {
    const fix = "A private one needs root, and sudo is not installed. Run the commands as root, or set DOCKER_HOST.";
    return [judge("engine", what, "problem", fix)];
  }
  const missing = missingPackages(enginePackages());
  const install = missing.length > 0 ? `install ${missing.join(", ")} and ` : "";
  const plan = `"run", "build" and "test" will ${install}start a private one${userId() === 0 ? "" : ", through sudo"}.`;
  return [judge("engine", what, "warning", plan)];
}

async function gather(): Promise<Facts> {
  const engine = await findEngine();
  const info = await engine.docker.info();
  if (!engine.address.startsWith("unix:") || !existsSync(info.DockerRootDir)) return { engine, info };
  const { bavail, bsize } = statfsSync(info.DockerRootDir);
  const handler = `/proc/sys/fs/binfmt_misc/qemu-${engine.architecture === "amd64" ? "aarch64" : "x86_64"}`;
  // Without the flag F, the kernel looks for the emulator inside the container.
  const emulates = existsSync(handler) && /^enabled$.*^flags: \w*F/ms.test(readFileSync(handler, "utf8"));
  return { engine, info, freeBytes: bavail * bsize, emulates };
}

function judgeTools(): Finding[] {
  const tool = (name: string, purpose: string, status: Finding["status"], fix: string): Finding =>
    isInstalled(name) ? judge(name, "installed", "ok", fix) : judge(name, `missing; it ${purpose}`, status, fix);
  return [
    tool("npm", "fetches the layer's Node", "problem", "Install npm, which comes with Node."),
    tool(
      "mmdebstrap",
      "makes Debian for --offline",
      "warning",
      'Run "sudo apt-get install mmdebstrap debian-archive-keyring".',
    ),
  ];
}

function judgeCredentials(): Finding[] {
  const { credsStore, credHelpers = {} } = readConfig();
  const helpers = [credsStore, ...Object.values(credHelpers)]
    .filter(Boolean)
    .map((name) => `docker-credential-${name}`);
  const missing = [...new Set(helpers)].filter((helper) => !isInstalled(helper));
  const detail = missing.length > 0 ? `Docker's config.json names ${missing.join(", ")}, not on PATH` : "readable";
  const fix = "Pulls and pushes need it: install it, or take it out of config.json.";
  return [judge("credentials", detail, missing.length > 0 ? "warning" : "ok", fix)];
}

/** Looks at the engine and the host. It changes nothing, and contacts no registry. */
export async function diagnose(): Promise<Finding[]> {
  const groups: Record<string, () => Finding[] | Promise<Finding[]>> = {
    engine: () => gather().then(judgeEngine, judgeAbsence),
    sources: () => [judge("sources", findSources(), "ok", "")],
    tools: judgeTools,
    credentials: judgeCredentials,
  };
  const findings: Finding[] = [];
  for (const [name, look] of Object.entries(groups)) {
    try {
      findings.push(...(await look()));
    } catch (error) {
      const { what, fix } =
        error instanceof ExplainedError ? error.explanation : { what: errorMessage(error), fix: undefined };
      findings.push({ name, status: "problem", detail: what, fix });
    }
  }
  return findings;
}
