import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ExplainedError } from "@baseimage-gui/errors";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { toPem } from "./formats.ts";

const cwd = mkdtempSync(join(tmpdir(), "formats-"));
afterAll(() => rmSync(cwd, { recursive: true }));
const run = (command) => execFileSync("sh", ["-c", command], { cwd, stdio: "pipe" });
const read = (name) => readFileSync(join(cwd, name), "utf8");
run("openssl req -x509 -nodes -subj /CN=a -newkey rsa:2048 -keyout rsa -out cert");
run("openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out ec");

test.for([
  ["openssl x509 -in cert -outform DER; openssl x509 -in cert -outform DER", ["cert", "cert"]],
  ["openssl pkcs8 -topk8 -nocrypt -in rsa -outform DER", ["rsa"]],
  ["openssl rsa -traditional -in rsa -outform DER", ["rsa"]],
  ["openssl ec -in ec -outform DER", ["ec"]],
])("DER is read: %s", ([command, names]) => expect(toPem("file", run(command), "")).toBe(names.map(read).join("")));

const BUNDLE = "openssl pkcs12 -export -inkey rsa -in cert -passout pass:x";
test.for([
  [BUNDLE, "web-privkey.pem", "PKCS #12", "rsa"],
  [BUNDLE, "web-fullchain.pem", "PKCS #12", "cert"],
  ["openssl crl2pkcs7 -nocrl -certfile cert", "web-fullchain.pem", "PKCS #7", "cert"],
  ["openssl crl2pkcs7 -nocrl -certfile cert -outform DER", "web-fullchain.pem", "PKCS #7", "cert"],
  ["openssl pkcs8 -topk8 -in ec -outform DER -passout pass:x", "web-privkey.pem", "passphrase", "ec"],
])("%s as %s is named, with a command that works", ([command, path, format, original]) => {
  const bytes = run(command);
  let message = "";
  try {
    toPem(path, bytes, "");
  } catch (error) {
    message = error.message;
  }
  expect(message).toContain(format);
  const [, name, conversion] = /Rename it to (\S+), and run: (.*)/.exec(message);
  writeFileSync(join(cwd, name), bytes);
  run(format === "PKCS #7" ? conversion : `${conversion} -passin pass:x`);
  expect(read(path)).toContain(read(original));
});

test("DER that is cut short or garbled is explained", () => {
  const der = run("openssl x509 -in cert -outform DER");
  const garbled = fc.uint8Array().map((bytes) => Buffer.from([0x30, ...bytes]));
  const short = fc.integer({ min: 1, max: der.length - 1 }).map((length) => der.subarray(0, length));
  fc.assert(
    fc.property(
      fc.oneof(garbled, short),
      (bytes) => void expect(() => toPem("file", bytes, "")).toThrow(ExplainedError),
    ),
  );
});
