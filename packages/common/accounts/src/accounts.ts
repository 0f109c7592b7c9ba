import { createHash, createHmac, randomBytes } from "node:crypto";
import { statSync } from "node:fs";
import { errorCode, explain } from "@baseimage-gui/errors";
import { adviceFor, readRegularFile } from "@baseimage-gui/files";
import { type Entry, usersOf } from "./htpasswd.ts";
import { FEWER_USERS, HTPASSWD_LIMIT } from "./rules.ts";
import { UserTable } from "./user-table.ts";

/**
 * Of the file with the passwords. A session or a link ends for good only by a file that was read. A missing or
 * empty one also closes their connections, since deleting it is a way to throw everyone out.
 */
export type Availability = "read" | "unreadable" | "missing";

const REPORTED_LINES = 10;
const PASSING_FAULTS = ["EACCES", "EIO", "ESTALE", "EMFILE", "ENFILE", "ENOMEM"];

const hashOf = (passwordHash: string): string => createHash("sha256").update(passwordHash).digest("base64url");

function stampOf(path: string): string {
  try {
    const { ino, size, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${ctimeNs}`;
  } catch (error) {
    return `${errorCode(error)}`;
  }
}

/** Such a line may hold a password in the clear, so it is not shown. */
export function explainBadLine(path: string, { name, line }: Entry): string {
  const [fault, fix] =
    name === undefined
      ? ["has a name that is not UTF-8", "Save the file as UTF-8."]
      : ["is not a name, a colon and a bcrypt, MD5 or SHA hash", "Set the password with webauth-user."];
  return explain({ what: `Line ${line} of ${path} ${fault}.`, consequence: "It is ignored.", fix });
}

/** The users in an htpasswd file, as it is now. A file that cannot be read admits no one. */
export class Accounts {
  private readonly path: string;
  private readonly warn: (text: string) => void;
  private readonly decoyKey = randomBytes(16);
  private hashes = new UserTable(0);
  private stamp = "";
  private obstacle: string | undefined;

  constructor(path: string, warn: (text: string) => void) {
    this.path = path;
    this.warn = warn;
  }

  /** Reads the file again if it has changed. The result is the same for as long as the file is. */
  refresh(): string {
    const stamp = stampOf(this.path);
    // What kept it from being read may pass without a change of the file.
    if (stamp !== this.stamp || PASSING_FAULTS.includes(this.obstacle ?? "")) this.load();
    this.stamp = stamp;
    return stamp;
  }

  get isEmpty(): boolean {
    this.refresh();
    return this.hashes.size === 0;
  }

  /** Stands for a user's present password. Undefined if there is no such user. */
  readonly credentialOf = (name: string): string | undefined => {
    const hash = this.hashes.get(name);
    return hash && hashOf(hash);
  };

  /** While it is not "read", the file says nothing on who has gone. */
  readonly availability = (): Availability =>
    this.obstacle === undefined ? "read" : this.obstacle === "ENOENT" ? "missing" : "unreadable";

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
    return this.hashes.anyHash(pick);
  }

  private load(): void {
    let badLines = 0;
    this.hashes = usersOf(this.read(), (entry) => {
      if (++badLines <= REPORTED_LINES) this.warn(explainBadLine(this.path, entry));
    });
    if (badLines > REPORTED_LINES) this.warn(`${badLines - REPORTED_LINES} more lines of ${this.path} are ignored.`);
  }

  private read(): Buffer {
    try {
      const bytes = readRegularFile(this.path, HTPASSWD_LIMIT);
      // A program that writes it empties it first. webauth-user never leaves it empty.
      this.obstacle = bytes.length === 0 ? "ENOENT" : undefined;
      return bytes;
    } catch (error) {
      const code = errorCode(error);
      const fault = code === "EFBIG" ? `is over the limit of ${HTPASSWD_LIMIT} bytes` : `cannot be read (${code})`;
      const fix =
        code === "EFBIG" ? FEWER_USERS : adviceFor(error, `Make it readable for user ${process.geteuid?.()}.`);
      const consequence = "No one is let in. Logins and links work again when it can be read.";
      if (code !== "ENOENT" && code !== this.obstacle)
        this.warn(explain({ what: `${this.path} ${fault}.`, consequence, fix }));
      this.obstacle = code ?? "unknown";
      return Buffer.alloc(0);
    }
  }
}
