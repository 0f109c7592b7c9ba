import "reflect-metadata";
import { createPrivateKey, createPublicKey, KeyObject, type webcrypto } from "node:crypto";
import { hostname } from "node:os";
import * as x509 from "@peculiar/x509";
import type { Pair } from "./pem.ts";
import { DAY_MS, GENERATED_MARK, VALID_DAYS } from "./renewal.ts";

const NAME_LIMIT = 64;
const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };

/** Lets a script tell a generated certificate from a user's. */
function marker(): x509.Extension {
  const text = Buffer.from(GENERATED_MARK);
  const utf8StringTag = 0x0c;
  return new x509.Extension("1.3.6.1.4.1.55555.1", false, Uint8Array.of(utf8StringTag, text.length, ...text));
}

async function importKeys(pem: string): Promise<webcrypto.CryptoKeyPair> {
  const secret = createPrivateKey(pem).export({ type: "pkcs8", format: "der" });
  const known = createPublicKey(pem).export({ type: "spki", format: "der" });
  return {
    privateKey: await crypto.subtle.importKey("pkcs8", secret, RSA, true, ["sign"]),
    publicKey: await crypto.subtle.importKey("spki", known, RSA, true, ["verify"]),
  };
}

/** Apple also demands RSA of 2,048 bits, SHA-2, the names as alternative names, and the usage for servers. */
export async function makeSelfSigned(application: string, purpose: string, earlierKey?: string): Promise<Pair> {
  const keys = await (earlierKey ? importKeys(earlierKey) : crypto.subtle.generateKey(RSA, true, ["sign", "verify"]));
  const field = (text: string): { utf8String: string }[] => [{ utf8String: [...text].slice(0, NAME_LIMIT).join("") }];
  // An hour back, for a viewer whose clock is slow.
  const notBefore = new Date(Date.now() - DAY_MS / 24);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: new x509.Name([
      { C: [{ printableString: "CA" }] },
      { O: field(`${application} Docker Container`) },
      { OU: field(`Self-signed certificate for ${purpose} access`) },
      { CN: field(hostname()) },
    ]),
    keys,
    signingAlgorithm: RSA,
    notBefore,
    notAfter: new Date(notBefore.getTime() + VALID_DAYS * DAY_MS),
    extensions: [
      new x509.SubjectAlternativeNameExtension([
        ...[...new Set([hostname(), "localhost"])].map((value) => ({ type: "dns" as const, value })),
        ...["127.0.0.1", "::1"].map((value) => ({ type: "ip" as const, value })),
      ]),
      new x509.BasicConstraintsExtension(false),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      marker(),
    ],
  });
  const key = earlierKey ?? KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString();
  return { key, cert: `${certificate.toString("pem")}\n` };
}
