import { beforeAll, expect, test } from "vitest";
import { start } from "./support.ts";

/** Exits while many functions wait to be optimised and the heap is due for a collection. */
const BUSY_EXIT = `
const body = "s += Math.sin(a + s) * 1.25;".repeat(30);
const functions = Array.from({ length: 300 }, (_, n) => new Function("a", "let s = " + n + ".5;" + body + "return s"));
const heat = (calls) => { for (const f of functions) for (let i = 0; i < calls; i++) f(i); };
heat(450);
process.on("exit", () => { heat(200); globalThis.kept = Buffer.allocUnsafe(200 << 20); });
process.exit(7);
`;
let container;

beforeAll(async () => {
  container = await start({ command: ["sleep", "infinity"] });
});

test("a program that exits while the compiler is busy does end", async () => {
  const { code } = await container.exec(["timeout", "-s", "KILL", "50", "/opt/base/libexec/run-js", "-e", BUSY_EXIT]);
  expect(code).toBe(7);
});

test("the flags leave the compiled code that is built into Node valid", async () => {
  const tagOf = (interpreter) => container.sh(`/opt/base/libexec/${interpreter} -p 'v8.cachedDataVersionTag()'`);
  expect(await tagOf("run-js")).toBe(await tagOf("node"));
});
