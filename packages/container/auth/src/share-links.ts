import { randomBytes } from "node:crypto";
import type { Availability } from "@baseimage-gui/accounts/accounts";
import type { Ending } from "@baseimage-gui/protocol";
import { Grant } from "./grant.ts";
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

type NewLink = ShareLink & { token: string };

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
  availability(): Availability;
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
  private readonly live = new Map<StoredLink, Grant>();
  private wasRead = false;
  /** Those that the last sweep found invalid, and what it knew of the password file. */
  private suspects: StoredLink[] = [];
  private lastAvailability: Availability = "read";
  private sweeper: NodeJS.Timeout | undefined;

  constructor(options: LinkOptions) {
    this.options = options;
    this.file = new RecordFile<StoredLink>({
      ...options,
      isWhole: isStoredLink,
      live: () => [...this.live.keys()],
      onRead: (links) => this.restore(links),
    });
    this.file.open();
  }

  list(): ShareLink[] {
    return [...this.live.keys()].filter((link) => this.isValid(link)).map(described);
  }

  /** A link exists only once it is on the disk. Its token is not to be had again. */
  make(maker: string, access: ShareLink["access"], lifetimeMs: number): NewLink | "too many" | "unsaved" {
    if (this.live.size >= LINK_LIMIT) return "too many";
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
    if (this.file.save()) return { ...described(link), token };
    this.live.delete(link);
    return "unsaved";
  }

  /** `ended` is aborted when the link expires or is revoked. */
  find(token: string): (ShareLink & { ended: AbortSignal }) | undefined {
    const [link, grant] = this.entryOf(token) ?? [];
    return link && grant && this.isValid(link) ? { ...described(link), ended: grant.ended } : undefined;
  }

  /** Why `find` does not find it. Undefined for a token that is valid, was never ours, or ended long ago. */
  endingOf(token: string): Ending | undefined {
    const [link] = this.entryOf(token) ?? [];
    return link ? this.obstacleTo(link) : this.file.endings.get(hashOf(token));
  }

  /**
   * An "unsaved" link has ended, but is still on the disk, from where a restart would bring it back.
   * "unread" is for a file that cannot be read, in which nothing can be revoked.
   */
  revoke(id: string): "revoked" | "unsaved" | "unknown" | "unread" {
    const wasLive = this.end((link) => (link.id === id ? "linkRevoked" : undefined));
    if (!this.wasRead) return "unread";
    if (this.file.mayHold((link) => link.id === id)) return "unsaved";
    return wasLive ? "revoked" : "unknown";
  }

  private entryOf(token: string): [StoredLink, Grant] | undefined {
    const tokenHash = hashOf(token);
    return [...this.live].find(([link]) => link.tokenHash === tokenHash);
  }

  private obstacleTo({ expires, credential, maker }: StoredLink): Ending | undefined {
    if (Date.now() >= expires) return "linkExpired";
    if (credential === null || credential === this.options.credentialOf(maker)) return undefined;
    return this.options.availability() === "read" ? "linkMakerChanged" : "accountsUnavailable";
  }

  private isValid(link: StoredLink): boolean {
    return this.obstacleTo(link) === undefined;
  }

  private restore(links: StoredLink[]): void {
    this.wasRead = true;
    const latest = Date.now() + this.options.loginMs;
    const overlong = links.filter(({ credential, expires }) => credential === null && expires > latest);
    for (const link of overlong) link.expires = latest;
    for (const link of links) this.add(link);
    if (overlong.length > 0) this.file.save();
  }

  private add(link: StoredLink): void {
    this.live.set(link, new Grant());
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS).unref();
  }

  private sweep(): void {
    const availability = this.options.availability();
    const invalid = [...this.live.keys()].filter((link) => !this.isValid(link));
    // Twice in a row, because an editor may have emptied or moved the password file for a moment.
    const lost = availability === this.lastAvailability ? invalid.filter((link) => this.suspects.includes(link)) : [];
    [this.suspects, this.lastAvailability] = [invalid, availability];
    if (availability === "missing") for (const link of lost) this.live.get(link)?.disconnect("accountsUnavailable");
    this.end((link) => {
      const isOver = Date.now() >= link.expires || (availability === "read" && lost.includes(link));
      return isOver ? this.obstacleTo(link) : undefined;
    });
  }

  /** Ends those for which there is an ending, and returns whether there were any. */
  private end(endingOf: (link: StoredLink) => Ending | undefined): boolean {
    const before = this.live.size;
    for (const [link, grant] of this.live) {
      const ending = endingOf(link);
      if (!ending) continue;
      this.live.delete(link);
      this.file.endings.add(link.tokenHash, ending);
      grant.disconnect(ending);
    }
    if (this.live.size === 0) this.sweeper = void clearInterval(this.sweeper);
    if (this.live.size < before) this.file.save();
    return this.live.size < before;
  }
}
