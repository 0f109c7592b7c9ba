import type { IncomingMessage } from "node:http";
import { type Ending as Cause, ENDED_COOKIE_SECONDS } from "@baseimage-gui/protocol";
import type { Backend, Ending } from "../engines/backend.ts";
import type { Keys } from "../keys.ts";
import { userId } from "../names.ts";
import type { Options } from "../options.ts";
import { cookieOf, setCookie } from "./cookies.ts";
import type { Method } from "./method.ts";

/** Times are in milliseconds since 1970. */
export interface Session {
  user: string;
  began: number;
  ends: number;
  /** Stands for the password, or for the rule by which the user was let in. The session ends when that changes. */
  credential: string;
}

/** Until a session is this old, its account may be newer than what this replica has read. */
const NEW_SESSION_MS = 10_000;

/** A session is a sealed cookie. Only its early end is stored, in the engine, and for all of a user's at once. */
export class Sessions {
  readonly #backend: Pick<Backend, "listEndings" | "addEnding" | "removeEnding">;
  readonly #keys: Keys;
  readonly #options: Pick<Options, "name" | "login-hours">;
  readonly #endedAt = new Map<string, number>();
  readonly #unsaved = new Set<Ending>();
  readonly #method: Pick<Method, "credentialOf" | "credentialChange" | "refresh">;

  constructor(
    backend: Pick<Backend, "listEndings" | "addEnding" | "removeEnding">,
    keys: Keys,
    options: Pick<Options, "name" | "login-hours">,
    method: Pick<Method, "credentialOf" | "credentialChange" | "refresh">,
  ) {
    this.#backend = backend;
    this.#keys = keys;
    this.#options = options;
    this.#method = method;
  }

  /** Undefined for a user who may not enter. */
  credentialOf(user: string): string | undefined {
    return this.#method.credentialOf(user);
  }

  #lastEnding(user: string): number {
    return this.#endedAt.get(userId(this.#options.name, user)) ?? 0;
  }

  begin(user: string, credential: string): Session {
    const began = Math.max(Date.now(), this.#lastEnding(user) + 1);
    return { user, credential, began, ends: began + this.#options["login-hours"] * 3_600_000 };
  }

  #hasExpired({ began, ends }: Session): boolean {
    return Date.now() >= Math.min(ends, began + this.#options["login-hours"] * 3_600_000);
  }

  holds(session: Session): boolean {
    const { user, credential, began } = session;
    return !this.#hasExpired(session) && began > this.#lastEnding(user) && credential === this.credentialOf(user);
  }

  /** Like `holds`, for a session that another replica may just have begun. */
  async accepts(session: Session): Promise<boolean> {
    const isUnknown = session.credential !== this.credentialOf(session.user);
    if (isUnknown && Date.now() - session.began < NEW_SESSION_MS) await this.#method.refresh?.();
    return this.holds(session);
  }

  /** The Set-Cookie headers for one host: "portal", or a desktop's id. */
  async cookieFor(place: string, session: Session, request: IncomingMessage): Promise<string[]> {
    const keptUntil = session.ends + ENDED_COOKIE_SECONDS * 1000;
    return setCookie(request, "session", await this.#keys.seal(`session ${place}`, session, keptUntil), keptUntil);
  }

  async find(place: string, request: IncomingMessage): Promise<Session | undefined> {
    const session = await this.#keys.open<Session>(`session ${place}`, cookieOf(request, "session"));
    return session && (await this.accepts(session)) ? session : undefined;
  }

  /** Why `find` finds nothing, for a browser that has had a session. */
  async endingFor(place: string, request: IncomingMessage): Promise<Cause | undefined> {
    const session = await this.#keys.open<Session>(`session ${place}`, cookieOf(request, "session"));
    if (!session) return undefined;
    if (this.#hasExpired(session)) return "expired";
    const credential = this.credentialOf(session.user);
    if (credential !== session.credential) return credential ? this.#method.credentialChange : "userRemoved";
    return session.began > this.#lastEnding(session.user) ? undefined : "loggedOut";
  }

  /** If it rejects, the end holds at this replica alone, until `refresh` has saved it. */
  async end({ user, began }: Pick<Session, "user" | "began">): Promise<void> {
    // Another replica's clock may be ahead.
    const ending = { userId: userId(this.#options.name, user), at: Math.max(Date.now(), began) };
    this.#note(ending);
    this.#unsaved.add(ending);
    await this.#save();
  }

  #note({ userId, at }: Ending): void {
    this.#endedAt.set(userId, Math.max(at, this.#endedAt.get(userId) ?? 0));
  }

  async #save(): Promise<void> {
    for (const ending of this.#unsaved) {
      await this.#backend.addEnding(ending);
      this.#unsaved.delete(ending);
    }
  }

  /** Learns of the other replicas' logouts, and removes those that no longer matter. */
  async refresh(): Promise<void> {
    await this.#save();
    const stored = await this.#backend.listEndings();
    for (const ending of stored) this.#note(ending);
    const latest = new Map(stored.toSorted((a, b) => a.at - b.at).map(({ userId, at }) => [userId, at]));
    const oldest = Date.now() - this.#options["login-hours"] * 3_600_000;
    for (const ending of stored) {
      if (ending.at !== latest.get(ending.userId) || ending.at < oldest) await this.#backend.removeEnding(ending);
    }
  }
}
