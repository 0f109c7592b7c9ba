import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { ExitCode } from "../exit-code.ts";
import { readText } from "../text-file.ts";

interface DockerConfig {
  auths?: Record<string, { auth?: string; identitytoken?: string }>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
  currentContext?: string;
}

const configFolder = (): string => process.env.DOCKER_CONFIG || join(homedir(), ".docker");

export function readConfig(): DockerConfig {
  const file = join(configFolder(), "config.json");
  const text = existsSync(file) ? readText(file) : "";
  try {
    return JSON.parse(text.trim() || "{}") ?? {};
  } catch {
    // The parser's own message would quote the file, which holds passwords.
    throw new ExplainedError({
      what: `${file} is not valid JSON.`,
      consequence: "Your Docker context and registry credentials cannot be read.",
      fix: 'Mend it, or remove it and run "docker login" again.',
    });
  }
}

/** The variables that stand for what `docker context use` chose, as Colima and rootless Docker set it. */
export function contextEnvironment(): Record<string, string> {
  const name = process.env.DOCKER_CONTEXT || readConfig().currentContext || "default";
  if (name === "default") return {};
  const id = createHash("sha256").update(name).digest("hex");
  const file = join(configFolder(), "contexts/meta", id, "meta.json");
  if (!existsSync(file)) {
    throw new ExplainedError(
      {
        what: `Docker's context ${quote(name)} does not exist.`,
        consequence: "There is no engine to talk to.",
        fix: 'Choose another with "docker context use", or set DOCKER_HOST.',
      },
      ExitCode.noEngine,
    );
  }
  const certificates = join(configFolder(), "contexts/tls", id, "docker");
  return {
    DOCKER_HOST: JSON.parse(readFileSync(file, "utf8")).Endpoints.docker.Host,
    ...(existsSync(certificates) && { DOCKER_CERT_PATH: certificates, DOCKER_TLS_VERIFY: "1" }),
  };
}
