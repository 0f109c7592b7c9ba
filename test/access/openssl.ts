import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atEnd } from "../support/leftovers.ts";

export const EC = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"];

const folder = mkdtempSync(join(tmpdir(), "certificates-"));
atEnd(() => rmSync(folder, { recursive: true }));

/** Later pairs can name this one's files, NAME.pem and NAME.key, as their issuer. */
export function makePair(name, options = EC) {
  const args = ["req", "-x509", "-nodes", "-subj", `/CN=${name}`, "-keyout", `${name}.key`, "-out", `${name}.pem`];
  execFileSync("openssl", [...args, ...options], { cwd: folder, stdio: "pipe" });
  const [key, cert] = ["key", "pem"].map((ending) => readFileSync(join(folder, `${name}.${ending}`), "utf8"));
  return { key, cert };
}

/** A pair that has been made, in PKCS #12 format. */
export const bundleOf = (name) =>
  execFileSync("openssl", ["pkcs12", "-export", "-inkey", `${name}.key`, "-in", `${name}.pem`, "-passout", "pass:"], {
    cwd: folder,
  });
