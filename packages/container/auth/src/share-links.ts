import { randomBytes } from "node:crypto";
import type { Availability } from "@baseimage-gui/accounts/accounts";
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
    const tokenHash = hashOf(token);
    const [link, grant] = [...this.live].find(([known]) => known.tokenHash === tokenHash) ?? [];
    return link && grant && this.isValid(link) ? { ...described(link), ended: grant.ended } : undefined;
  }

  /**
   * An "unsaved" link has ended, but is still on the disk, from where a restart would bring it back.
   * "unread" is for a file that cannot be read, in which nothing can be revoked.
   */
  revoke(id: string): "revoked" | "unsaved" | "unknown" | "unread" {
    const wasLive = this.end((link) => link.id === id);
    if (!this.wasRead) return "unread";
    if (this.file.mayHold((link) => link.id === id)) return "unsaved";
    return wasLive ? "revoked" : "unknown";
  }

  private isValid({ expires, credential, maker }: StoredLink): boolean {
    return Date.now() < expires && (credential === null || credential === this.options.credentialOf(maker));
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
    if (availability === "missing") for (const link of lost) this.live.get(link)?.disconnect();
    this.end((link) => Date.now() >= link.expires || (availability === "read" && lost.includes(link)));
  }

  private end(isOver: (link: StoredLink) => boolean): boolean {
    const over = [...this.live].filter(([link]) => isOver(link));
    for (const [link, grant] of over) {
      this.live.delete(link);
      grant.disconnect();
    }
    if (this.live.size === 0) this.sweeper = void clearInterval(this.sweeper);
    if (over.length > 0) this.file.save();
    return over.length > 0;
  }
}
