import { createHmac, randomBytes } from "node:crypto";
import { statSync } from "node:fs";
import { errorCode, errorMessage, explain } from "@baseimage-gui/errors";
import { readTextFile } from "@baseimage-gui/files";
import { formatOf } from "./hash-formats.ts";
import { parseEntries } from "./htpasswd.ts";
import { hashOf } from "./tokens.ts";

const REPORTED_LINES = 10;

function stampOf(path: string): string {
  try {
    const { ino, size, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${ctimeNs}`;
  } catch (error) {
    return `${errorCode(error)}`;
  }
}

/** The users in an htpasswd file, as it is now. A file that cannot be read admits no one. */
export class Accounts {
  private readonly path: string;
  private readonly warn: (text: string) => void;
  private readonly decoyKey = randomBytes(16);
  private hashes = new Map<string, string>();
  private stamp = "";

  constructor(path: string, warn: (text: string) => void) {
    this.path = path;
    this.warn = warn;
  }

  /** Reads the file again if it has changed. The result is the same for as long as the file is. */
  refresh(): string {
    const stamp = stampOf(this.path);
    if (stamp !== this.stamp) this.load();
    this.stamp = stamp;
    return stamp;
  }

  /** Stands for a user's present password. Undefined if there is no such user. */
  readonly credentialOf = (name: string): string | undefined => {
    const hash = this.hashes.get(name);
    return hash && hashOf(hash);
  };

  /** Resolves with the credential that the password matched. */
  async verify(
    name: string,
    password: string,
    matches: (password: string, hash: string) => Promise<boolean>,
  ): Promise<string | undefined> {
    this.refresh();
    const own = this.hashes.get(name);
    const hash = own ?? this.decoyFor(name);
    return hash && (await matches(password, hash)) && own ? hashOf(own) : undefined;
  }

  /** An unknown name is checked against a real hash, always the same, so that it takes as long as a known one. */
  private decoyFor(name: string): string | undefined {
    const pick = createHmac("sha256", this.decoyKey).update(name).digest().readUInt32BE();
    return [...this.hashes.values()][pick % this.hashes.size];
  }

  private load(): void {
    this.hashes = new Map();
    try {
      const entries = parseEntries(readTextFile(this.path, "No one can log in.") ?? "");
      for (const { name, hash } of entries) if (formatOf(hash) && !this.hashes.has(name)) this.hashes.set(name, hash);
      // Such a line may hold a password in the clear, so it is not shown.
      for (const { line } of entries.filter(({ hash }) => !formatOf(hash)).slice(0, REPORTED_LINES)) {
        const what = `Line ${line} of ${this.path} is not a name, a colon and a bcrypt, MD5 or SHA hash.`;
        this.warn(explain({ what, consequence: "It is ignored.", fix: "Set the password with webauth-user." }));
      }
    } catch (error) {
      this.warn(errorMessage(error));
    }
  }
}
