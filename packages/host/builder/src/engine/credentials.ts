import { spawnSync } from "node:child_process";
import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import { readConfig } from "./docker-config.ts";
import { DOCKER_HUB } from "./reference.ts";

export interface Credentials {
  serveraddress: string;
  username?: string;
  password?: string;
  identitytoken?: string;
}

/** The key under which `docker login` files Docker Hub. */
const HUB_KEY = "https://index.docker.io/v1/";
const HELPER_TIMEOUT_MS = 60_000;

function askHelper(helper: string, serveraddress: string): Credentials {
  const program = `docker-credential-${helper}`;
  const answer = spawnSync(program, ["get"], { input: serveraddress, encoding: "utf8", timeout: HELPER_TIMEOUT_MS });
  if (answer.status === 0) {
    const { Username, Secret } = JSON.parse(answer.stdout);
    if (Username === "<token>") return { serveraddress, identitytoken: Secret };
    return { serveraddress, username: Username, password: Secret };
  }
  if (/credentials not found/i.test(answer.stdout ?? "")) return { serveraddress };
  const reason = answer.error ? errorMessage(answer.error) : `${answer.stdout} ${answer.stderr}`.trim();
  throw new ExplainedError({
    what: `The credential helper ${program} failed: ${quote(reason)}.`,
    consequence: `Your credentials for ${serveraddress} cannot be read.`,
    fix: 'Install or unlock it, or take it out of Docker\'s config.json and run "docker login" again.',
  });
}

const hostOf = (key: string): string | undefined => key.replace(/^https?:\/\//, "").split("/")[0];

/** What `docker login` stored for a registry; only its address when there is nothing. */
export function credentialsFor(registry: string): Credentials {
  const serveraddress = registry === DOCKER_HUB ? HUB_KEY : registry;
  const { auths = {}, credHelpers = {}, credsStore } = readConfig();
  const helper = credHelpers[serveraddress] ?? credsStore;
  if (helper) return askHelper(helper, serveraddress);
  const entry = Object.entries(auths).find(([key]) => hostOf(key) === hostOf(serveraddress))?.[1];
  if (entry?.identitytoken) return { serveraddress, identitytoken: entry.identitytoken };
  if (!entry?.auth) return { serveraddress };
  const [username, ...password] = Buffer.from(entry.auth, "base64").toString().split(":");
  return { serveraddress, username, password: password.join(":") };
}
