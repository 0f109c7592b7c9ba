/** No line of a user is shorter. */
const SHORTEST_LINE = 16;

/** FNV-1a. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** Names and their hashes, in hardly more memory than their file. A Map of 450,000 would take five times as much. */
export class UserTable {
  /** "NAME:HASH" and a line end for each, behind one spare byte. */
  readonly #lines: Buffer;
  /** Open addressing: the offsets of lines, and 0 where there is none. */
  readonly #slots: Uint32Array;
  #end = 1;
  size = 0;

  /** Memory that is never written to costs nothing. UTF-16 grows by a half at most. */
  constructor(fileBytes: number) {
    this.#lines = Buffer.alloc(Math.ceil(1.5 * fileBytes) + 2);
    this.#slots = new Uint32Array(Math.ceil(fileBytes / SHORTEST_LINE) + 1);
  }

  /** Of two lines for a name, the first counts. */
  add(name: string, hash: string): void {
    const slot = this.#slotOf(name);
    if (this.#slots[slot] !== 0) return;
    this.size++;
    this.#slots[slot] = this.#end;
    this.#end += this.#lines.write(`${name}:${hash}\n`, this.#end);
  }

  get(name: string): string | undefined {
    const start = this.#slots[this.#slotOf(name)];
    return start ? this.#lineAt(start)[1] : undefined;
  }

  firstNames(count: number): string[] {
    const names: string[] = [];
    for (let at = 1; at < this.#end && names.length < count; at = this.#lines.indexOf("\n", at) + 1) {
      names.push(this.#lineAt(at)[0] as string);
    }
    return names;
  }

  /** The same for the same number. */
  anyHash(number: number): string | undefined {
    return this.size === 0
      ? undefined
      : this.#lineAt(this.#lines.lastIndexOf("\n", number % (this.#end - 1)) + 1 || 1)[1];
  }

  #lineAt(start: number): string[] {
    return this.#lines.toString("utf8", start, this.#lines.indexOf("\n", start)).split(":");
  }

  #slotOf(name: string): number {
    for (let slot = hashOf(name) % this.#slots.length; ; slot = (slot + 1) % this.#slots.length) {
      const start = this.#slots[slot];
      if (!start || this.#lineAt(start)[0] === name) return slot;
    }
  }
}
