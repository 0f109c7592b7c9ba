import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Keys } from "../keys.ts";
import { Sessions } from "./sessions.ts";

const keys = new Keys(randomBytes(32));
const OPTIONS = { name: "test", "login-hours": 1 };
afterEach(() => vi.useRealTimers());

function newEngine() {
  const stored = new Map();
  return {
    listEndings: async () => [...stored.values()],
    addEnding: async (ending) => void stored.set(JSON.stringify(ending), ending),
    removeEnding: async (ending) => void stored.delete(JSON.stringify(ending)),
  };
}

test("whatever two replicas do, a session holds until it expires or its user logs out", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const step = fc.tuple(
    fc.constantFrom("in", "out", "restart"),
    fc.nat(1),
    fc.constantFrom("Ann", "ann"),
    fc.constantFrom(0, 1, 2_000_000),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 25 }), async (steps) => {
      const engine = newEngine();
      const start = () => new Sessions(engine, keys, OPTIONS, { credentialOf: () => "password" });
      const replicas = [start(), start()];
      const [all, ended] = [[], new Set()];
      for (const [action, at, user, ms] of steps) {
        vi.setSystemTime(Date.now() + ms);
        const own = all.filter((session) => session.user === user);
        if (action === "in") all.push(replicas[at].begin(user, "password"));
        else if (action === "restart") replicas[at] = start();
        else if (own.length > 0) {
          await replicas[at].end(own.at(-1));
          for (const session of own) ended.add(session);
        }
        for (const replica of replicas) {
          await replica.refresh();
          expect(all.map((session) => replica.holds(session))).toEqual(
            all.map((session) => !ended.has(session) && Date.now() < session.ends),
          );
        }
        expect((await engine.listEndings()).length).toBeLessThanOrEqual(2);
      }
    }),
  );
});

test("a cookie opens its own host alone, unchanged, and until the password changes", async () => {
  let credential = "old";
  const sessions = new Sessions(newEngine(), keys, OPTIONS, { credentialOf: () => credential });
  const [cookie] = (await sessions.cookieFor("here", sessions.begin("ann", "old"), { headers: {} }))[0].split(";");
  const userAt = async (place, given = cookie) => (await sessions.find(place, { headers: { cookie: given } }))?.user;
  expect([await userAt("here"), await userAt("there"), await userAt("here", cookie.replace("..", "..A"))]).toEqual([
    "ann",
    undefined,
    undefined,
  ]);
  credential = "new";
  expect(await userAt("here")).toBeUndefined();
});

test("the accounts are read again for a new session that is unknown, and for no other", async () => {
  let credential;
  const refresh = vi.fn(async () => {
    credential = "new";
  });
  const sessions = new Sessions(newEngine(), keys, OPTIONS, { credentialOf: () => credential, refresh });
  const session = sessions.begin("ann", "new");
  expect([await sessions.accepts(session), await sessions.accepts(session)]).toEqual([true, true]);
  expect(await sessions.accepts({ ...session, credential: "old", began: Date.now() - 60_000 })).toBe(false);
  expect(refresh).toHaveBeenCalledTimes(1);
  expect(await sessions.accepts({ ...session, credential: "old" })).toBe(false);
});
