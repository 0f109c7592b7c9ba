import { dirname } from "node:path";
import { isWithin } from "@baseimage-gui/files";

/** With what drafts, locks and backups add to these names. */
const CREDENTIAL = /\/\.*(\.vncpass|agent-paused|webauth-(htpasswd|sessions)|(web|vnc)-privkey\.pem|vnc-server\.pem)/;

/** Some disks, such as a Mac's or a Windows share, take names in any letter case or Unicode form. */
export const fold = (path: string): string => path.normalize().toLowerCase();

/** Decides on real paths, which hold no links. */
export class Rules {
  private readonly allowed: string[];
  private readonly denied: string[];
  private readonly pinned = new Set<string>();

  /** `fixed` are paths that must stay where they are, beside those that the rules name. */
  constructor(allowed: string[], denied: string[], fixed: string[] = []) {
    this.allowed = allowed;
    this.denied = [...new Set(denied.map(fold))];
    for (let path of [...allowed, ...denied, ...fixed].map(fold)) {
      for (; !this.pinned.has(path); path = dirname(path)) this.pinned.add(path);
    }
  }

  allows(path: string): boolean {
    return this.allowed.some((folder) => isWithin(path, folder)) && !this.denies(path);
  }

  /** Also true on the way down to an allowed path. */
  shows(path: string): boolean {
    return this.allowed.some((folder) => isWithin(path, folder) || isWithin(folder, path)) && !this.denies(path);
  }

  /** Moving or deleting it, or putting something else there, would change what a rule covers. */
  pins(path: string): boolean {
    return this.pinned.has(fold(path));
  }

  private denies(path: string): boolean {
    const folded = fold(path);
    return CREDENTIAL.test(folded) || this.denied.some((folder) => isWithin(folded, folder));
  }
}
