import { errorMessage } from "@baseimage-gui/errors";
import type { Engine } from "./connect.ts";
import { readConfig } from "./docker-config.ts";

const KINDS = ["http", "https", "ftp", "no", "all"];

let hasWarned = false;

function readProxies(address: string): Record<string, unknown> {
  try {
    const { proxies } = readConfig();
    return proxies?.[address] ?? proxies?.default ?? {};
  } catch (error) {
    // Docker's client goes on without them too.
    if (!hasWarned) console.error(`No proxies are passed on. ${errorMessage(error)}`);
    hasWarned = true;
    return {};
  }
}

/** What `proxies` in Docker's config.json gives to builds and containers, except where `given` has a value. */
export function proxyVariables({ address }: Pick<Engine, "address">, given: string[] = []): Record<string, string> {
  const proxies = new Map(Object.entries(readProxies(address)).map(([key, value]) => [key.toLowerCase(), value]));
  return Object.fromEntries(
    KINDS.flatMap((kind) => {
      const value = proxies.get(`${kind}proxy`);
      if (!value || typeof value !== "string") return [];
      const names = [`${kind}_proxy`, `${kind.toUpperCase()}_PROXY`];
      return names.filter((name) => !given.includes(name)).map((name) => [name, value]);
    }),
  );
}
