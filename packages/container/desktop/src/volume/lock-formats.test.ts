import fc from "fast-check";
import { expect, test } from "vitest";
import { documentLocksIn, mayBeLock, parseLock } from "./lock-formats.ts";

const BOOT = "0f8fad5b-d9cb-469f-a165-70867728950e";
const hosts = fc.stringMatching(/^[a-z][a-z0-9-]{0,20}(\.[a-z]+)?$/);
const LOCKS = [
  ["SingletonLock", (host, pid) => `${host}-${pid}`, true],
  [".lock", (host) => `[Lockdata]\nUser=app\nHost=${host}\nStamp=D7E1\nIPCServer=true\n\n`, true],
  [".~lock.a é.odt#", (host) => `Doe\\, Jo,app,${host},31.12.2026 13:18,file:///config/xdg/config/libreoffice/4;`],
  ["app.conf.lock", (host, pid) => `${pid}\nfeatherpad\n${host}\n${"a1".repeat(16)}\n${BOOT}\n`, true],
  ["lockfile", (host, pid) => `${pid}\nfeatherpad\n${host}\n`],
  ["pubring.kbx.lock", (host, pid) => `${String(pid).padStart(10)}\n${host}\n`],
  ["lock", (host, pid) => `${host}/effffffc:${pid}`],
  [".#letter.txt", (host, pid) => `app@${host}.${pid}:1798784340`],
  ["lock", (host) => `app@${host}`],
  ["~board.kicad_pro.lck", (host) => JSON.stringify({ hostname: host, username: "app" })],
];

test.for(LOCKS)("the host is read from %s", ([name, write, isUnmistakable]) => {
  fc.assert(
    fc.property(hosts, fc.integer({ min: 1, max: 4e6 }), fc.constantFrom("\n", "\r\n"), (host, pid, lineEnd) => {
      const lock = parseLock(name, write(host, pid).replaceAll("\n", lineEnd), name.startsWith(".#"));
      expect([mayBeLock(name), lock.host, lock.isUnmistakable]).toEqual([true, host, isUnmistakable]);
    }),
  );
});

test.for([
  ["library.db.lock", "28\0", undefined],
  [".lock", "28", undefined],
  ["app.lock", "363cb218aee5\n", "363cb218aee5"],
])("%s with %j is a lock of the host %s", ([name, text, host]) => {
  expect(parseLock(name, text)).toMatchObject({ host });
});

test.for([
  ["notes.lock", "made on 363cb218aee5"],
  [".#letter.txt", "app@box.12"],
  ["clock.txt", "12\nnoon\nbox\n"],
  ["yarn.lock", "# yarn lockfile v1\n"],
  ["Cargo.lock", "version = 3\n"],
  ["SingletonLock", "my notes"],
  ["unlock", "box 1234"],
  ["LOCK", ""],
])("%s with %j is no lock", ([name, text]) => {
  expect(parseLock(name, text)).toBeUndefined();
});

test("a document of any name is found in LibreOffice's settings", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."a &'\"<%é#"), minLength: 1 }), (name) => {
      const url = encodeURIComponent(name).replaceAll("%26", "&amp;").replaceAll("'", "&apos;");
      const settings = `<node oor:name="file:///a/${url}"/><value>file:///%E9</value>`;
      expect(documentLocksIn(settings)).toEqual([`/a/.~lock.${name}#`]);
    }),
  );
});

test("an address with a number is Firefox's lock only as a link", () => {
  expect([true, false].map((isLink) => parseLock("lock", "10.0.0.1:+80", isLink).isUnmistakable)).toEqual([
    true,
    undefined,
  ]);
});
