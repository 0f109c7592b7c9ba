import { createPrivateKey, X509Certificate } from "node:crypto";
import { ExplainedError } from "@baseimage-gui/errors";
import { decodeText } from "@baseimage-gui/files";

const SEQUENCE = 0x30;
/** How each begins, in hexadecimal: a sequence of any length, and then a version or an object identifier. */
const LENGTH = "(?:[0-7].|80|81..|82.{4}|83.{6}|84.{8})";
const PKCS12 = new RegExp(`^30${LENGTH}02010330`);
const PKCS7 = new RegExp(`^30${LENGTH}06092a864886f70d010702`);
const ENCRYPTED_KEY = new RegExp(`^30${LENGTH}30${LENGTH}06(092a864886f70d0105|0a2a864886f70d010c01)`);

/** The sequences of which a DER file consists: a chain is one certificate after another. */
function* sequencesIn(bytes: Buffer): Generator<Buffer> {
  for (let rest = bytes; rest.length > 4 && rest[0] === SEQUENCE; ) {
    const first = rest.readUInt8(1);
    const width = Math.max(0, first - 0x80);
    if (width > 3) return;
    const end = 2 + width + (width > 0 ? rest.readUIntBE(2, width) : first);
    yield rest.subarray(0, end);
    rest = rest.subarray(end);
  }
}

function pemOf(der: Buffer): string | undefined {
  const asKey = (type: "pkcs8" | "pkcs1" | "sec1") => (): string =>
    createPrivateKey({ key: der, format: "der", type }).export({ type: "pkcs8", format: "pem" }).toString();
  for (const read of [() => new X509Certificate(der).toString(), asKey("pkcs8"), asKey("pkcs1"), asKey("sec1")]) {
    try {
      return read();
    } catch {
      // It may be of the next kind.
    }
  }
  return undefined;
}

/** The option by which `openssl pkcs12` writes only what belongs in this file. */
function part(path: string): string {
  if (path.endsWith("privkey.pem")) return " -nocerts";
  return path.endsWith("fullchain.pem") ? " -nokeys" : "";
}

/** A file of keys and certificates, as PEM. For a format that is not read, the error gives the command that converts it. */
export function toPem(path: string, bytes: Buffer, consequence: string): string {
  const fault = (what: string, fix: string): ExplainedError =>
    new ExplainedError({ what: `${path} ${what}`, consequence, fix });
  const head = bytes.toString("hex", 0, 32);
  const text = decodeText(bytes) ?? bytes.toString("latin1").replace(/\r\n?/g, "\n");
  if (PKCS12.test(head)) {
    const fix = `Rename it to bundle.p12, and run: openssl pkcs12 -in bundle.p12 -nodes${part(path)} -out ${path}`;
    throw fault("is in PKCS #12 format (.p12 or .pfx), not PEM.", fix);
  }
  if (PKCS7.test(head) || text.includes("-----BEGIN PKCS7-----")) {
    const form = PKCS7.test(head) ? "DER" : "PEM";
    const fix = `Rename it to chain.p7b, and run: openssl pkcs7 -inform ${form} -in chain.p7b -print_certs -out ${path}`;
    throw fault("is in PKCS #7 format (.p7b), not a list of certificates.", fix);
  }
  if (ENCRYPTED_KEY.test(head)) {
    const fix = `Rename it to key.der, and run: openssl pkey -inform DER -in key.der -out ${path}`;
    throw fault("is a key in DER format with a passphrase.", fix);
  }
  if (bytes[0] !== SEQUENCE || text.includes("-----BEGIN ")) return text;
  const blocks = [...sequencesIn(bytes)].map(pemOf);
  if (blocks.length > 0 && !blocks.includes(undefined)) return blocks.join("");
  throw fault("looks like DER, but is no whole key or certificate.", "Copy the whole file again.");
}
