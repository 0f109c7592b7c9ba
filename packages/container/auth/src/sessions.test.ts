import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Accounts } from "@baseimage-gui/accounts/accounts";
import { matches } from "@baseimage-gui/accounts/hashes";
import { HTPASSWD_LIMIT } from "@baseimage-gui/accounts/rules";
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ENDING_LIMIT } from "./endings.ts";
import { Sessions } from "./sessions.ts";
import { ShareLinks } from "./share-links.ts";
import { hashOf } from "./tokens.ts";

const HOUR = 3_600_000;
const HASH = "$apr1$r31.....$HqJZimcKQFAMYayBlzkrA/";
let path;
let warn;

beforeEach(() => {
  path = join(mkdtempSync(join(tmpdir(), "auth-")), "file");
  warn = vi.fn();
  vi.useFakeTimers({ now: 0, toFake: ["Date"] });
});
afterEach(() => {
  vi.useRealTimers();
  rmSync(join(path, ".."), { recursive: true });
});

const ACCOUNTS = { credentialOf: () => "c", availability: () => "read" };
const load = (lifetimeMs = HOUR) => new Sessions({ path, lifetimeMs, warn, ...ACCOUNTS });
const stored = (user, tokenHash) => ({ tokenHash, user, credential: "c", started: 0, expires: HOUR });

test("a session lasts its time, and neither use nor a longer setting extends it", () => {
  const sessions = load();
  const token = sessions.open("ada", "c");
  vi.setSystemTime(HOUR - 1);
  const { ended } = sessions.find(token);
  expect([load().find(token).user, load(HOUR / 2).find(token)]).toEqual(["ada", undefined]);
  vi.setSystemTime(HOUR);
  expect([sessions.find(token), load(2 * HOUR).find(token)]).toEqual([undefined, undefined]);
  sessions.sweep();
  expect([ended.reason, load().endingOf(token)]).toEqual(["expired", "expired"]);
});

test("a pepper that has changed during a stop is named, and only the latest endings are kept", () => {
  const start = (pepper) => new Sessions({ path, lifetimeMs: HOUR, warn, ...ACCOUNTS, pepper: () => pepper });
  const token = start("old").open("control", "c");
  expect([start("old").endingOf(token), start("new").endingOf(token)]).toEqual([undefined, "vncPasswordChanged"]);

  const ended = Array.from({ length: ENDING_LIMIT + 1 }, (_, index) => [hashOf(`${index}`), "loggedOut"]);
  writeFileSync(
    path,
    JSON.stringify({ version: 1, sessions: [], ended: [...ended, null, [hashOf("x"), "unheard of"]] }),
  );
  expect(["0", "1", "x"].map((each) => load().endingOf(each))).toEqual([undefined, "loggedOut", undefined]);
});

test("version 1 of the file opens, and what it holds is no token", () => {
  const hash = "PEaenWxYddN6Q_NT1PiOYfz4EsZu7jRXRlpAsNpBU-A";
  writeFileSync(path, JSON.stringify({ version: 1, sessions: [null, stored("ada", hash)] }));
  expect([load().find("token").user, load().find(hash)]).toEqual(["ada", undefined]);
});

test.for(["{", "null", '{"version":2,"sessions":[]}'])(
  "the file %s is reported and put aside, and logins go on",
  (text) => {
    writeFileSync(path, text);
    const token = load().open("ada", "c");
    expect([load().find(token).user, warn.mock.calls.length]).toEqual(["ada", 1]);
    expect(readFileSync(`${path}.damaged`, "utf8")).toBe(text);
  },
);

test("at the limit, the user with the most sessions loses the oldest", () => {
  const many = Array.from({ length: 1023 }, (_, index) => stored("bob", `${index}`));
  writeFileSync(path, JSON.stringify({ version: 1, sessions: [stored("ada", "first"), ...many] }));
  load().open("eve", "c");
  const { sessions } = JSON.parse(readFileSync(path, "utf8"));
  expect([sessions.length, sessions[0].tokenHash, sessions[1].tokenHash]).toEqual([1024, "first", "1"]);
});

test("an unknown name costs a real check, and its match admits no one", async () => {
  writeFileSync(path, Buffer.from(`\uFEFFada:${HASH} \r\n`, "utf16le"));
  const accounts = new Accounts(path, warn);
  const check = vi.fn(async (password, hash) => matches(password, hash));
  expect(await accounts.verify("nobody", "myPassword", check)).toBeUndefined();
  expect(check.mock.calls).toEqual([["myPassword", HASH]]);
  expect(await accounts.verify("ada", "myPassword", check)).toMatch(/^[\w-]{43}$/);
});

test.for([
  ["is over the limit", () => truncateSync(path, HTPASSWD_LIMIT + 1)],
  ["It is a pipe", () => execFileSync("sh", ["-c", 'rm "$0"; mkfifo "$0"', path])],
])("a password file that can no longer be read admits no one: %s", ([cause, spoil]) => {
  writeFileSync(path, `ada:${HASH}\n`);
  const accounts = new Accounts(path, warn);
  accounts.refresh();
  spoil();
  accounts.refresh();
  expect([accounts.credentialOf("ada"), warn.mock.calls[0][0]]).toEqual([undefined, expect.stringContaining(cause)]);
});

test("version 1 of the links' file opens, and a link that no account ends gets the length of a login, once", () => {
  const link = (id, credential) => ({
    id,
    access: "view",
    maker: "ada",
    expires: 99 * HOUR,
    tokenHash: hashOf(id),
    credential,
  });
  writeFileSync(path, JSON.stringify({ version: 1, sessions: [link("own", "c"), link("proxy", null)] }));
  const expiries = () => {
    const links = new ShareLinks({ path, loginMs: HOUR, warn, ...ACCOUNTS });
    return ["own", "proxy"].map((token) => links.find(token).expires);
  };
  expect(expiries()).toEqual([99 * HOUR, HOUR]);
  vi.setSystemTime(HOUR / 2);
  expect(expiries()).toEqual([99 * HOUR, HOUR]);
});

test("a session ends for good only by a logout, or by a password file that was read and lacks its user, and says why", () => {
  const events = fc.constantFrom("read", "unreadable", "missing", "userGone", "sweep", "logout", "restart");
  fc.assert(
    fc.property(fc.array(events), (history) => {
      rmSync(path, { force: true });
      let file = "read";
      const credentialOf = () => (file === "read" ? "c" : undefined);
      const availability = () => (file === "userGone" ? "read" : file);
      const start = () => new Sessions({ path, lifetimeMs: HOUR, warn, credentialOf, availability });
      let sessions = start();
      const token = sessions.open("ada", "c");
      let ending;
      for (const event of history) {
        if (event === "restart") sessions = start();
        else if (event === "logout") expect(sessions.close(token)).toBe(true);
        else if (event === "sweep") sessions.sweep();
        else file = event;
        if (event === "logout") ending ??= "loggedOut";
        if (event === "sweep" && file === "userGone") ending ??= "userRemoved";
        const obstacle = { read: undefined, userGone: "userRemoved" };
        expect(sessions.find(token) !== undefined).toBe(file === "read" && !ending);
        expect(sessions.endingOf(token)).toBe(ending ?? (file in obstacle ? obstacle[file] : "accountsUnavailable"));
        expect(sessions.endingOf("a stranger's guess")).toBeUndefined();
      }
    }),
  );
});
