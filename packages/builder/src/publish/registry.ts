import { type Credentials, credentialsFor } from "../engine/credentials.ts";
import { DOCKER_HUB, type Reference } from "../engine/reference.ts";

const ANSWER_TIMEOUT_MS = 60_000;

/** One repository of a registry, for what the engine cannot do there. It logs in as the registry asks. */
export class Registry {
  private readonly reference: Reference;
  private readonly signal: AbortSignal | undefined;
  private readonly schemes: string[];
  private authorization: string | undefined;

  /** Like the engine, it falls back to plain HTTP only where the engine is set to allow that. */
  constructor(reference: Reference, allowPlain: boolean, signal: AbortSignal | undefined) {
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
    const wanted = { service: field("service"), scope: `repository:${this.reference.path}:pull,push` };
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
