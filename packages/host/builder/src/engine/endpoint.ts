import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { ExitCode } from "../exit-code.ts";
import { configFolder, readConfig } from "./docker-config.ts";

export interface Tls {
  /** It may hold ca.pem, cert.pem and key.pem. */
  folder: string;
  verify: boolean;
}

export interface Endpoint {
  /** As in DOCKER_HOST. Without one, the engine is the machine's. */
  address?: string;
  tls?: Tls;
}

function fromContext(name: string): Endpoint {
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
  const { Host: address, SkipTLSVerify } = JSON.parse(readFileSync(file, "utf8")).Endpoints.docker;
  const folder = join(configFolder(), "contexts/tls", id, "docker");
  const isEncrypted = existsSync(folder) || SkipTLSVerify || impliesTls(address);
  return isEncrypted ? { address, tls: { folder, verify: !SkipTLSVerify } } : { address };
}

const impliesTls = (address: string): boolean => /^https:|:2376\/?$/.test(address);

function fromVariables(address: string): Endpoint {
  const { DOCKER_TLS, DOCKER_TLS_VERIFY, DOCKER_CERT_PATH } = process.env;
  // For Docker's client, any value means yes.
  const verify = Boolean(DOCKER_TLS_VERIFY) || (!DOCKER_TLS && impliesTls(address));
  return verify || DOCKER_TLS ? { address, tls: { folder: DOCKER_CERT_PATH || configFolder(), verify } } : { address };
}

/** Where the `docker` command would look for its engine: DOCKER_HOST, or else the current context. */
export function findEndpoint(): Endpoint {
  const address = process.env.DOCKER_HOST?.trim();
  if (address) return fromVariables(address);
  const context = process.env.DOCKER_CONTEXT || readConfig().currentContext || "default";
  return context === "default" ? {} : fromContext(context);
}
