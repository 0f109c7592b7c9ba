import fc from "fast-check";
import { expect, test } from "vitest";
import { CopyOrder } from "./copy-order.ts";

/** Two real clipboards and a page between them. Each copy is a new number, so the greater is the newer. */
class World {
  order = new CopyOrder();
  local = "1";
  remote = "";
  last = 1;
  /** What a paste must give. */
  newest = "1";
  /** The local clipboard holds what the page has taken, and the remote one still has that too, or has cleared it. */
  secret = undefined;

  constructor(mayRead) {
    this.mayRead = mayRead;
  }

  fresh() {
    this.newest = String(++this.last);
    return this.newest;
  }

  takeBack() {
    if (this.mayRead && this.order.takeBack !== "no") this.order.sawLocal(this.local);
    if (this.order.takeBack !== "yes") return;
    expect(this.secret).toEqual({ content: this.local, isCleared: true });
    [this.local, this.secret] = ["", undefined];
    this.order.sawOlder("");
  }

  copyText() {
    this.remote = this.local = this.fresh();
    this.secret = { content: this.local, isCleared: false };
    this.order.copiedRemotely(true);
    this.order.sawRemote(this.remote);
    this.order.took(this.local);
  }

  /** It cannot cross, so the page empties the local clipboard. */
  cutDrawing() {
    [this.remote, this.local, this.secret] = [this.fresh(), "", undefined];
    this.order.copiedRemotely(true);
    this.order.took("");
  }

  copyInPage() {
    [this.local, this.secret] = [this.fresh(), undefined];
    this.order.copiedLocally();
  }

  visit() {
    this.order.leave();
    this.order.comeBack();
    if (this.mayRead) this.exchange();
    this.takeBack();
  }

  copyElsewhere() {
    this.order.leave();
    [this.local, this.secret] = [this.fresh(), undefined];
    this.visit();
  }

  /** Without the permission to read, no page can tell this from a local copy that it has not seen yet. */
  othersCopy() {
    if (!this.mayRead) this.paste();
    this.remote = this.fresh();
    if (!this.secret?.isCleared) this.secret = undefined;
    this.order.copiedRemotely(false);
    if (this.mayRead) this.order.sawOlder(this.local);
    this.order.sawRemote(this.remote);
  }

  clear() {
    if (this.secret) this.secret.isCleared = true;
    this.remote = "";
    this.newest = this.secret ? "" : this.local;
    this.order.sawRemote("");
    this.takeBack();
  }

  exchange() {
    if (this.order.sawLocal(this.local) !== "newer") return;
    this.remote = this.local;
    this.order.sent();
  }

  paste() {
    this.exchange();
    this.takeBack();
    expect(this.remote).toBe(this.newest);
    expect(this.secret?.isCleared ?? false).toBe(false);
  }
}

const STEPS = ["copyText", "cutDrawing", "copyInPage", "visit", "copyElsewhere", "othersCopy", "clear", "paste"];

test("a paste gets the newest copy, and what is cleared is taken back unless something has been copied since", () => {
  const property = fc.property(
    fc.boolean(),
    fc.array(fc.constantFrom(...STEPS), { maxLength: 30 }),
    (mayRead, steps) => {
      const world = new World(mayRead);
      for (const step of [...steps, "paste"]) world[step]();
    },
  );
  fc.assert(property, { numRuns: 2000 });
});

test("an own copy that cannot replace the local one wins until that is seen to have changed", () => {
  const order = new CopyOrder();
  order.copiedRemotely(true);
  expect(order.sawLocal("older")).toBe("older");
  order.leave();
  order.comeBack();
  expect([order.sawLocal("older"), order.sawLocal("newer")]).toEqual(["older", "newer"]);
});

test.each([
  { wasSeen: false, verdict: "doubtful" },
  { wasSeen: true, verdict: "newer" },
])("after a cut that the user has not waited for, a new text is $verdict", ({ wasSeen, verdict }) => {
  for (const leavesFirst of [true, false]) {
    const order = new CopyOrder();
    if (wasSeen) order.sawLocal("seen");
    if (leavesFirst) order.leave();
    order.copiedRemotely(true);
    order.leave();
    order.comeBack();
    expect(order.sawLocal("unseen")).toBe(verdict);
  }
});
