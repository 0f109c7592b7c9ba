import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { TrustedProxies } from "@baseimage-gui/http/proxies";
import { Desktops } from "./desktops/desktops.ts";
import { checkEnvironment } from "./desktops/environment.ts";
import { Sweeper } from "./desktops/sweeper.ts";
import type { Backend } from "./engines/backend.ts";
import type { Context } from "./http/context.ts";
import { Door } from "./http/door.ts";
import { startServer } from "./http/server.ts";
import { Keys } from "./keys.ts";
import { headerLogin } from "./login/header.ts";
import { oidcLogin } from "./login/oidc.ts";
import { passwordLogin } from "./login/password.ts";
import { Sessions } from "./login/sessions.ts";
import { FIRST_USER, makeFirstAccount } from "./login/users.ts";
import type { App, Options } from "./options.ts";
import { explanationOf, log, metricsText } from "./report.ts";

const [REVIEW_MS, REFRESH_MS, SWEEP_MS] = [250, 1500, 5000];

export interface Ready {
  url: string;
  /** Only at the first start. */
  account?: { user: string; password: string };
}

/** Serves until `signal` aborts. The desktops go on. */
export async function runGateway(
  backend: Backend,
  apps: App[],
  options: Options,
  { signal, onReady }: { signal: AbortSignal; onReady(ready: Ready): void },
): Promise<void> {
  checkEnvironment(options);
  const home = await backend.openHome(true);
  const keys = new Keys(home.key);
  let url = options.url ?? new URL("http://localhost");
  const portal = (): URL => url;
  const { "user-header": header, "oidc-issuer": issuer } = options;
  const method = header
    ? headerLogin(header)
    : issuer
      ? await oidcLogin(issuer, options, keys, portal)
      : passwordLogin(home);
  const sessions = new Sessions(backend, keys, options, method);
  const desktops = new Desktops(backend, keys, options);
  const sweeper = new Sweeper(backend, desktops, options.idle);
  let isEngineUp = true;
  const metrics = (): string =>
    metricsText({ desktops: sweeper.running, limit: options["max-desktops"], sockets: door.sockets, isEngineUp });
  const proxies = new TrustedProxies(options["trusted-proxies"]);
  const context: Context = { options, apps, backend, desktops, keys, method, sessions, proxies, portal, metrics };
  const door = new Door(context);

  // A session that was ended must not work for a moment after a restart.
  await Promise.all([sessions.refresh(), sweeper.sweep()]);
  const server = await startServer(context, door);
  url = options.url ?? new URL(`http://localhost:${(server.address() as AddressInfo).port}`);
  const password = header || issuer ? undefined : await makeFirstAccount(home);
  onReady({ url: url.href, account: password ? { user: FIRST_USER, password } : undefined });

  async function repeat(ms: number, work: () => Promise<unknown> | unknown): Promise<void> {
    while (await delay(ms, true, { signal }).catch(() => false)) await Promise.resolve(work()).catch(explanationOf);
  }
  const refreshSessions = (): Promise<void> =>
    sessions.refresh().then(
      () => {
        if (!isEngineUp) log("The engine answers again.");
        isEngineUp = true;
      },
      (error) => {
        isEngineUp = false;
        throw error;
      },
    );
  void repeat(REVIEW_MS, () => door.review());
  void repeat(REFRESH_MS, refreshSessions);
  void repeat(REFRESH_MS, () => method.refresh?.());
  void repeat(Math.min(SWEEP_MS, 500 * options.idle), () => sweeper.sweep());
  if (!signal.aborted) await once(signal, "abort");
  server.close();
  log("The gateway has stopped. Its desktops go on.");
}
