import type { Availability } from "@baseimage-gui/accounts/accounts";
import { Grant } from "./grant.ts";
import { isStoredSession, RecordFile, type StoredSession } from "./session-file.ts";
import { hashOf, newToken } from "./tokens.ts";

const SESSION_LIMIT = 1024;

export interface Session {
  user: string;
  /** Aborted on logout, on expiry, and when the user or the password has gone. */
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
    if (this.live.size >= SESSION_LIMIT) this.drop(this.mostDispensable());
    const token = newToken();
    const started = Date.now();
    this.add({ tokenHash: this.hashOf(token), user, credential, started, expires: started + this.options.lifetimeMs });
    // A login works on a full disk too, since it may be the way to make room.
    this.file.save();
    return token;
  }

  find(token: string): Session | undefined {
    const found = this.live.get(this.hashOf(token));
    return found && this.isValid(found) ? { user: found.stored.user, ended: found.grant.ended } : undefined;
  }

  /** False if the session is still on the disk, from where a restart would bring it back. */
  close(token: string): boolean {
    const tokenHash = this.hashOf(token);
    const found = this.live.get(tokenHash);
    if (found) this.end([found]);
    // Without the pepper, there is no telling which session is meant.
    else if (this.options.pepper && this.options.availability() !== "read") return false;
    if (this.closedUnread && this.closedUnread.size < SESSION_LIMIT) this.closedUnread.add(tokenHash);
    return !this.file.mayHold((stored) => stored.tokenHash === tokenHash);
  }

  closeAll(): void {
    this.end([...this.live.values()]);
  }

  /** When the next one expires, in milliseconds since 1970. Infinity if there is none. */
  get nextExpiry(): number {
    return Math.min(...[...this.live.values()].map((session) => this.expiryOf(session)));
  }

  /** Ends for good the sessions that have expired, or whose user or password is known to have gone. */
  sweep(): void {
    const [all, availability] = [[...this.live.values()], this.options.availability()];
    if (availability === "missing") for (const { grant } of all) grant.disconnect();
    this.end(all.filter((each) => (availability === "read" ? !this.isValid(each) : Date.now() >= this.expiryOf(each))));
  }

  private hashOf(token: string): string {
    return hashOf(token + (this.options.pepper?.() ?? ""));
  }

  private expiryOf({ stored }: Live): number {
    return Math.min(stored.expires, stored.started + this.options.lifetimeMs);
  }

  private isValid(session: Live): boolean {
    const { user, credential } = session.stored;
    return Date.now() < this.expiryOf(session) && this.options.credentialOf(user) === credential;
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

  private drop({ stored, grant }: Live): void {
    this.live.delete(stored.tokenHash);
    grant.disconnect();
  }

  private end(sessions: Live[]): void {
    for (const session of sessions) this.drop(session);
    if (sessions.length > 0) this.file.save();
  }
}
