import type { Availability } from "@baseimage-gui/accounts/accounts";
import type { Ending } from "@baseimage-gui/protocol";
import { Grant } from "./grant.ts";
import { isStoredSession, RecordFile, type StoredSession } from "./session-file.ts";
import { hashOf, newToken } from "./tokens.ts";

const SESSION_LIMIT = 1024;

export interface Session {
  user: string;
  /** Aborted on logout, on expiry, and when the user or the password has gone. Its reason is an `Ending`. */
  ended: AbortSignal;
}

export interface SessionOptions {
  path: string;
  lifetimeMs: number;
  credentialOf(user: string): string | undefined;
  availability(): Availability;
  /** A secret that goes into the tokens' hashes. Sessions are found only while it is the same, and reveal nothing of it. */
  pepper?(): string;
  warn(text: string): void;
}

interface Live {
  stored: StoredSession;
  grant: Grant;
}

/** Who is logged in. Tokens are known only to the browsers that hold them. */
export class Sessions {
  private readonly options: SessionOptions;
  private readonly file: RecordFile<StoredSession>;
  /** Oldest first. */
  private readonly live = new Map<string, Live>();
  /** The hashes of those that were closed before the file could be read. */
  private closedUnread: Set<string> | undefined = new Set();

  constructor(options: SessionOptions) {
    this.options = options;
    this.file = new RecordFile<StoredSession>({
      ...options,
      isWhole: isStoredSession,
      live: () => [...this.live.values()].map(({ stored }) => stored),
      onRead: (records) => {
        for (const stored of records) if (!this.closedUnread?.has(stored.tokenHash)) this.add(stored);
        this.closedUnread = undefined;
      },
    });
    this.file.open();
  }

  /** Returns the token. */
  open(user: string, credential: string): string {
    if (this.live.size >= SESSION_LIMIT) this.drop(this.mostDispensable(), "tooManySessions");
    const token = newToken();
    const started = Date.now();
    const hashes = { tokenHash: this.hashOf(token), ...(this.options.pepper && { plainHash: hashOf(token) }) };
    this.add({ ...hashes, user, credential, started, expires: started + this.options.lifetimeMs });
    // A login works on a full disk too, since it may be the way to make room.
    this.file.save();
    return token;
  }

  find(token: string): Session | undefined {
    const found = this.live.get(this.hashOf(token));
    return found && !this.obstacleTo(found) ? { user: found.stored.user, ended: found.grant.ended } : undefined;
  }

  /** Why `find` does not find it. Undefined for a token that is valid, was never ours, or ended long ago. */
  endingOf(token: string): Ending | undefined {
    const found = this.live.get(this.hashOf(token));
    if (found) return this.obstacleTo(found);
    const plainHash = hashOf(token);
    const isOfOtherPepper =
      this.options.pepper && [...this.live.values()].some((each) => each.stored.plainHash === plainHash);
    if (!isOfOtherPepper) return this.file.endings.get(plainHash);
    return this.options.availability() === "read" ? "vncPasswordChanged" : undefined;
  }

  /** False if the session is still on the disk, from where a restart would bring it back. */
  close(token: string, ending: Ending = "loggedOut"): boolean {
    const tokenHash = this.hashOf(token);
    const found = this.live.get(tokenHash);
    if (found) this.end([found], () => ending);
    // Without the pepper, there is no telling which session is meant.
    else if (this.options.pepper && this.options.availability() !== "read") return false;
    if (this.closedUnread && this.closedUnread.size < SESSION_LIMIT) this.closedUnread.add(tokenHash);
    return !this.file.mayHold((stored) => stored.tokenHash === tokenHash);
  }

  closeAll(ending: Ending): void {
    this.end([...this.live.values()], () => ending);
  }

  /** When the next one expires, in milliseconds since 1970. Infinity if there is none. */
  get nextExpiry(): number {
    return Math.min(...[...this.live.values()].map((session) => this.expiryOf(session)));
  }

  /** Ends for good the sessions that have expired, or whose user or password is known to have gone. */
  sweep(): void {
    const all = [...this.live.values()];
    if (this.options.availability() === "missing") for (const { grant } of all) grant.disconnect("accountsUnavailable");
    this.end(all, (session) => {
      const obstacle = this.obstacleTo(session);
      return obstacle === "accountsUnavailable" ? undefined : obstacle;
    });
  }

  private hashOf(token: string): string {
    return hashOf(token + (this.options.pepper?.() ?? ""));
  }

  private expiryOf({ stored }: Live): number {
    return Math.min(stored.expires, stored.started + this.options.lifetimeMs);
  }

  private obstacleTo(session: Live): Ending | undefined {
    if (Date.now() >= this.expiryOf(session)) return "expired";
    const credential = this.options.credentialOf(session.stored.user);
    if (credential === session.stored.credential) return undefined;
    if (this.options.availability() !== "read") return "accountsUnavailable";
    return credential === undefined ? "userRemoved" : "passwordChanged";
  }

  /** The oldest session of the user who has the most, so that one user's logins never end another's few. */
  private mostDispensable(): Live {
    const counts = new Map<string, number>();
    for (const { stored } of this.live.values()) counts.set(stored.user, (counts.get(stored.user) ?? 0) + 1);
    const most = Math.max(...counts.values());
    return [...this.live.values()].find(({ stored }) => counts.get(stored.user) === most) as Live;
  }

  private add(stored: StoredSession): void {
    this.live.set(stored.tokenHash, { stored, grant: new Grant() });
  }

  private drop({ stored, grant }: Live, ending: Ending): void {
    this.live.delete(stored.tokenHash);
    this.file.endings.add(stored.plainHash ?? stored.tokenHash, ending);
    grant.disconnect(ending);
  }

  /** Ends those for which there is an ending. */
  private end(sessions: Live[], endingOf: (session: Live) => Ending | undefined): void {
    const before = this.live.size;
    for (const session of sessions) {
      const ending = endingOf(session);
      if (ending) this.drop(session, ending);
    }
    if (this.live.size < before) this.file.save();
  }
}
