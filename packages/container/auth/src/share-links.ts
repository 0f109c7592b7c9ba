import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import { RecordFile } from "./session-file.ts";
import { hashOf, newToken } from "./tokens.ts";

export const LINK_LIMIT = 100;
const SWEEP_MS = 500;

export interface ShareLink {
  id: string;
  access: "view" | "control";
  maker: string;
  /** In milliseconds since 1970. */
  expires: number;
}

interface StoredLink extends ShareLink {
  tokenHash: string;
  /** Stands for the maker's password, if the maker has one here. The link ends with it. */
  credential: string | null;
}

export interface LinkOptions {
  path: string;
  /** How long a login lasts. No link outlasts that unless it ends with an account here. */
  loginMs: number;
  credentialOf(user: string): string | undefined;
  warn(text: string): void;
}

function isStoredLink(link: Partial<StoredLink> | null): boolean {
  const hasTexts = [link?.id, link?.maker, link?.tokenHash].every((text) => typeof text === "string");
  return hasTexts && (link?.access === "view" || link?.access === "control") && Number.isFinite(link.expires);
}

const described = ({ id, access, maker, expires }: StoredLink): ShareLink => ({ id, access, maker, expires });

/** The links that let guests in. As with sessions, only their tokens' hashes are kept. */
export class ShareLinks {
  private readonly options: LinkOptions;
  private readonly file: RecordFile<StoredLink>;
  private readonly live = new Map<StoredLink, AbortController>();
  private sweeper: NodeJS.Timeout | undefined;

  constructor(options: LinkOptions) {
    this.options = options;
    this.file = new RecordFile<StoredLink>(options.path, isStoredLink, options.warn);
    const latest = Date.now() + options.loginMs;
    const overlong = this.file.stored.filter(({ credential, expires }) => credential === null && expires > latest);
    for (const link of overlong) link.expires = latest;
    for (const link of this.file.stored) this.add(link);
    if (overlong.length > 0) this.save();
  }

  list(): ShareLink[] {
    return [...this.live.keys()].filter((link) => this.isValid(link)).map(described);
  }

  /** Undefined at the limit. The token is not to be had again. */
  make(maker: string, access: ShareLink["access"], lifetimeMs: number): (ShareLink & { token: string }) | undefined {
    if (this.live.size >= LINK_LIMIT) return undefined;
    const token = newToken();
    const credential = this.options.credentialOf(maker) ?? null;
    const link = {
      id: randomBytes(4).toString("hex"),
      access,
      maker,
      expires: Date.now() + (credential === null ? Math.min(lifetimeMs, this.options.loginMs) : lifetimeMs),
      tokenHash: hashOf(token),
      credential,
    };
    this.add(link);
    this.save();
    return { ...described(link), token };
  }

  /** `ended` is aborted when the link expires or is revoked. */
  find(token: string): (ShareLink & { ended: AbortSignal }) | undefined {
    const tokenHash = hashOf(token);
    const [link, ending] = [...this.live].find(([known]) => known.tokenHash === tokenHash) ?? [];
    return link && ending && this.isValid(link) ? { ...described(link), ended: ending.signal } : undefined;
  }

  /** An "unsaved" link has ended, but is still on the disk, from where a restart would bring it back. */
  revoke(id: string): "revoked" | "unsaved" | "unknown" {
    const wasLive = this.end((link) => link.id === id);
    if (this.file.stored.some((link) => link.id === id)) return "unsaved";
    return wasLive ? "revoked" : "unknown";
  }

  private isValid({ expires, credential, maker }: StoredLink): boolean {
    return Date.now() < expires && (credential === null || credential === this.options.credentialOf(maker));
  }

  private add(link: StoredLink): void {
    const ending = new AbortController();
    setMaxListeners(0, ending.signal);
    this.live.set(link, ending);
    // Twice in a row, because an editor may have emptied the password file for a moment.
    let suspects: StoredLink[] = [];
    this.sweeper ??= setInterval(() => {
      const invalid = [...this.live.keys()].filter((other) => !this.isValid(other));
      this.end((other) => invalid.includes(other) && (suspects.includes(other) || Date.now() >= other.expires));
      suspects = invalid;
    }, SWEEP_MS).unref();
  }

  private end(isOver: (link: StoredLink) => boolean): boolean {
    const over = [...this.live].filter(([link]) => isOver(link));
    for (const [link, ending] of over) {
      this.live.delete(link);
      ending.abort();
    }
    if (this.live.size === 0) this.sweeper = void clearInterval(this.sweeper);
    if (over.length > 0) this.save();
    return over.length > 0;
  }

  private save(): void {
    this.file.save([...this.live.keys()]);
  }
}
