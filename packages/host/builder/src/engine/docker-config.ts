import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";
import { readText } from "../text-file.ts";

interface DockerConfig {
  auths?: Record<string, { auth?: string; identitytoken?: string }>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
  currentContext?: string;
  proxies?: Record<string, Record<string, unknown>>;
}

export const configFolder = (): string => process.env.DOCKER_CONFIG || join(homedir(), ".docker");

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
