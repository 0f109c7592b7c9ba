import type { Engine } from "../engine/connect.ts";
import { type Credentials, credentialsFor } from "../engine/credentials.ts";
import { DOCKER_HUB, type Reference } from "../engine/reference.ts";

const ANSWER_TIMEOUT_MS = 60_000;

type Actions = "pull" | "pull,push";

/** One repository of a registry, for what the engine cannot do there. It logs in as the registry asks. */
export class Registry {
  private readonly reference: Reference;
  private readonly signal: AbortSignal | undefined;
  private readonly schemes: string[];
  private readonly actions: Actions;
  private authorization: string | undefined;

  /** Like the engine, it falls back to plain HTTP only where the engine is set to allow that. */
  constructor(
    reference: Reference,
    allowPlain: boolean,
    signal: AbortSignal | undefined,
    actions: Actions = "pull,push",
  ) {
    this.actions = actions;
    this.reference = reference;
    this.signal = signal;
    this.schemes = allowPlain ? ["https", "http"] : ["https"];
  }

  private fetch(url: string | URL, init: RequestInit): Promise<Response> {
    const signals = [AbortSignal.timeout(ANSWER_TIMEOUT_MS), ...(this.signal ? [this.signal] : [])];
    return fetch(url, { ...init, signal: AbortSignal.any(signals) });
  }

  private async send(path: string, init: RequestInit): Promise<Response> {
    const { registry, path: repository } = this.reference;
    const host = registry === DOCKER_HUB ? `registry-1.${DOCKER_HUB}` : registry;
    const headers = { ...init.headers, ...(this.authorization && { authorization: this.authorization }) };
    try {
      return await this.fetch(`${this.schemes[0]}://${host}/v2/${repository}/${path}`, { ...init, headers });
    } catch (error) {
      if (this.schemes.length === 1) throw (error as Error).cause ?? error;
      this.schemes.shift();
      return this.send(path, init);
    }
  }

  private async answerChallenge(
    challenge: string,
    { username, password, identitytoken }: Credentials,
  ): Promise<string> {
    const basic = username ? `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}` : "";
    if (!/^Bearer /i.test(challenge)) return basic;
    const field = (name: string): string => new RegExp(`\\b${name}="([^"]*)"`, "i").exec(challenge)?.[1] ?? "";
    const wanted = { service: field("service"), scope: `repository:${this.reference.path}:${this.actions}` };
    const realm = new URL(field("realm"));
    let request: RequestInit = { headers: basic ? { authorization: basic } : {} };
    if (identitytoken) {
      const grant = { grant_type: "refresh_token", refresh_token: identitytoken, client_id: "baseimage-gui" };
      request = { method: "POST", body: new URLSearchParams({ ...wanted, ...grant }) };
    } else {
      for (const [name, value] of Object.entries(wanted)) realm.searchParams.set(name, value);
    }
    const response = await this.fetch(realm, request);
    if (!response.ok) throw new Error(`the login was refused with status ${response.status}`);
    const { token, access_token } = (await response.json()) as Record<string, string>;
    return `Bearer ${token ?? access_token}`;
  }

  async request(path: string, init: RequestInit): Promise<Response> {
    let response = await this.send(path, init);
    if (response.status === 401) {
      const challenge = response.headers.get("www-authenticate") ?? "";
      this.authorization = await this.answerChallenge(challenge, credentialsFor(this.reference.registry));
      response = await this.send(path, init);
    }
    if (response.ok) return response;
    throw new Error(`the registry answered ${response.status}, ${(await response.text()).trim().slice(0, 300)}`);
  }
}

async function isInsecure({ docker }: Engine, registry: string): Promise<boolean> {
  if (/^(localhost|127(\.\d+){3}|\[::1\])(:|$)/.test(registry)) return true;
  return (await docker.info()).RegistryConfig?.IndexConfigs?.[registry]?.Secure === false;
}

export const REACH_THE_REGISTRY =
  "This machine must reach the registry itself. For a private authority, set NODE_EXTRA_CA_CERTS.";

export async function openRegistry(
  engine: Engine,
  reference: Reference,
  actions: Actions,
  signal: AbortSignal | undefined,
): Promise<Registry> {
  return new Registry(reference, await isInsecure(engine, reference.registry), signal, actions);
}

/** The mirrors that the engine asks before Docker Hub. */
export async function openMirrors({ docker }: Engine, reference: Reference, signal?: AbortSignal): Promise<Registry[]> {
  if (reference.registry !== DOCKER_HUB) return [];
  const mirrors: string[] = (await docker.info()).RegistryConfig?.Mirrors ?? [];
  return mirrors
    .map((mirror) => new URL(mirror))
    .map(({ host, protocol }) => new Registry({ ...reference, registry: host }, protocol === "http:", signal, "pull"));
}
