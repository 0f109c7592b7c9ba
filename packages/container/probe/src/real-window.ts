// Tells an application's real window from what it shows while it starts.
import { quote } from "@baseimage-gui/errors";
import { DOUBT_FACTOR } from "@baseimage-gui/protocol/probe";

export interface Sighting {
  id: number;
  title: string;
  /** A `doubtful` window looks like a splash screen, but so do those of some applications that draw their own frame. */
  kind: "real" | "dialog" | "doubtful" | "splash" | "accessory";
}

export interface Patience {
  /** Part of the title. */
  title: string;
  /** How long a window has to last. */
  settleMs: number;
  /** A window that comes later is too late. */
  deadline: number;
}

export type Verdict = { found: Sighting } | { failure: string } | undefined;

export function describe(windows: Sighting[]): string {
  const names = windows.map(({ title, kind }) => `${quote(title)}${kind === "splash" ? " (a splash screen)" : ""}`);
  return names.length > 0 ? `the windows are ${names.join(", ")}` : "the screen is empty";
}

export class WindowWatch {
  private readonly patience: Patience;
  /** Since when each window has been there without a break. The X server gives the ids of closed ones out again. */
  private since = new Map<string, number>();
  private lastLost: Sighting | undefined;
  private watched: Sighting[] = [];

  constructor(patience: Patience) {
    this.patience = patience;
  }

  /** Takes what is on the screen now. Without a verdict, it needs another look. */
  see(windows: Sighting[], now: number): Verdict {
    const { title, settleMs, deadline } = this.patience;
    const keyOf = ({ id, kind }: Sighting): string => `${id} ${kind}`;
    const candidates = (["real", "dialog", "doubtful"] as const)
      .flatMap((kind) => windows.filter((window) => window.kind === kind && window.title.includes(title)))
      .filter((window) => now <= deadline || this.since.has(keyOf(window)));
    this.since = new Map(candidates.map((window) => [keyOf(window), this.since.get(keyOf(window)) ?? now]));
    this.lastLost = this.watched.find((window) => !this.since.has(keyOf(window))) ?? this.lastLost;
    this.watched = candidates;

    const [best] = candidates;
    const found = candidates.find((window) => {
      const age = now - (this.since.get(keyOf(window)) ?? now);
      return window.kind === best?.kind && age >= settleMs * (window.kind === "doubtful" ? DOUBT_FACTOR : 1);
    });
    if (found) return { found };
    if (best || now < deadline) return undefined;
    return {
      failure: `${describe(windows)}${this.lastLost ? `, and ${quote(this.lastLost.title)} did not stay` : ""}`,
    };
  }
}
