/** Stands for a clipboard's content: see `fingerprint`. That of an empty one is "". */
export type Fingerprint = string;

/**
 * Knows which of two clipboards has the newer copy: the computer's ("local") or the container's ("remote"). A page
 * hears of every remote copy. Of a local one it hears only if that is made in the page, so it compares what the local
 * clipboard holds, whenever it gets to see that, with what it held before.
 */
export class CopyOrder {
  /** What the local clipboard held when it was last seen. */
  #local: Fingerprint | undefined;
  /** The user has been in no other window since then. */
  #isLocalCurrent = false;
  #isAway = false;
  /** What `#isLocalCurrent` was when the user last left. */
  #wasLocalCurrent = false;
  /**
   * "remote" holds until the local clipboard is seen to have changed. The other two are for the user's own copy, before
   * which it may have changed unseen, and hold whatever is seen next. "certain" becomes "presumed" when the user leaves
   * before that copy has replaced the local one.
   */
  #newer: "local" | "remote" | "certain" | "presumed" = "local";
  /** What the local clipboard held when the remote one was cleared. */
  #besideCleared: Fingerprint | undefined;
  /** What the page has taken from the remote clipboard into the local one, for as long as it may still be there. */
  #taken: Fingerprint | undefined;
  #isWithdrawn = false;

  get isLocalNewer(): boolean {
    return this.#newer === "local";
  }

  get hasTaken(): boolean {
    return this.#taken !== undefined;
  }

  /** Whether to clear the local clipboard, since the application has cleared what was taken from it. */
  get takeBack(): "no" | "yes" | "ifStillThere" {
    if (!this.hasTaken || !this.#isWithdrawn) return "no";
    return this.#isLocalCurrent ? "yes" : "ifStillThere";
  }

  /** Only a paste puts such a content into the remote clipboard again. */
  wasBesideCleared(content: Fingerprint): boolean {
    return content === this.#besideCleared;
  }

  leave(): void {
    if (!this.#isAway) this.#wasLocalCurrent = this.#isLocalCurrent;
    [this.#isAway, this.#isLocalCurrent] = [true, false];
    this.#loseCertainty();
  }

  comeBack(): void {
    this.#isAway = false;
  }

  copiedLocally(): void {
    [this.#local, this.#taken, this.#isLocalCurrent, this.#newer] = [undefined, undefined, false, "local"];
  }

  /** `isOwn` says that this user has made the copy, and `hasLeft` that they have been in another window since. */
  copiedRemotely(isOwn: boolean, hasLeft = false): void {
    if (isOwn) this.#newer = "certain";
    else if (this.#newer === "local") this.#newer = "remote";
    if ((hasLeft || this.#isAway) && !this.#isLocalCurrent) this.#loseCertainty();
  }

  /** The remote clipboard has been read. An empty one was cleared on purpose, as a password manager does. */
  sawRemote(content: Fingerprint): void {
    if (content === "") [this.#newer, this.#isWithdrawn, this.#besideCleared] = ["local", true, this.#local];
    else if (!this.#isWithdrawn && content !== this.#taken) this.#taken = undefined;
  }

  /** Its owner has ended, or the page cannot know what has become of it. */
  lostRemote(): void {
    this.#newer = "local";
  }

  /** The local clipboard holds this, which is no newer than the remote one's. */
  sawOlder(content: Fingerprint): void {
    [this.#local, this.#isLocalCurrent] = [content, !this.#isAway];
    if (content !== this.#taken) this.#taken = undefined;
    if (content !== this.#besideCleared) this.#besideCleared = undefined;
    if (this.#newer !== "local") this.#newer = "remote";
  }

  /** The page has put the remote clipboard's content into the local one. */
  took(content: Fingerprint): void {
    [this.#taken, this.#isWithdrawn] = [content || undefined, false];
    this.sawOlder(content);
  }

  /** The local clipboard holds this. A paste is to get it if it is "newer". For "doubtful", only the user knows. */
  sawLocal(content: Fingerprint): "newer" | "older" | "doubtful" {
    const isDoubtful = this.#newer === "presumed" && content !== this.#local;
    if (this.#newer === "remote" && content !== this.#local) this.#newer = "local";
    this.sawOlder(content);
    if (content === "" || this.takeBack !== "no") return "older";
    if (this.#newer === "local") return "newer";
    return isDoubtful ? "doubtful" : "older";
  }

  /** The remote clipboard has been given what `sawLocal` found. */
  sent(): void {
    if (this.#newer === "local") this.#newer = "remote";
  }

  #loseCertainty(): void {
    if (this.#newer === "certain") this.#newer = this.#wasLocalCurrent ? "remote" : "presumed";
  }
}
