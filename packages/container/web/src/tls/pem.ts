import { createPrivateKey, X509Certificate } from "node:crypto";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";

export interface Pair {
  key: string;
  /** The certificate, then its chain. */
  cert: string;
}

export interface PemFile {
  path: string;
  text: string;
}

/** The blocks with this label, without the indentation and stray spaces that OpenSSL trips over. */
function blocksIn(text: string, label: "PRIVATE KEY" | "CERTIFICATE"): string[] {
  const lines = text.split("\n").map((line) => line.trim());
  const blocks = `${lines.filter(Boolean).join("\n")}\n`.split(/(?=-----BEGIN )/);
  return blocks
    .filter((block) => block.split("\n", 1)[0]?.endsWith(` ${label}-----`))
    .map((block) => block.replace(/(-----END [A-Z ]+-----).*/s, "$1\n"));
}

/** Checks that the two belong together. They may be one and the same file. */
export function parsePair(keyFile: PemFile, chainFile: PemFile, consequence: string): Pair {
  const fault = (what: string, fix: string): ExplainedError => new ExplainedError({ what, consequence, fix });
  const parsed = <Result>({ path }: PemFile, parse: () => Result): Result => {
    try {
      return parse();
    } catch (error) {
      throw fault(`${path} is damaged (${errorMessage(error)}).`, "Copy the whole file again.");
    }
  };

  const [key] = blocksIn(keyFile.text, "PRIVATE KEY");
  const chain = blocksIn(chainFile.text, "CERTIFICATE");
  if (!key) throw fault(`${keyFile.path} holds no private key in PEM format.`, "Put the key there.");
  if (chain.length === 0) throw fault(`${chainFile.path} holds no certificate in PEM format.`, "Put the chain there.");
  if (/^-----BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(key)) {
    throw fault(`The key in ${keyFile.path} has a passphrase.`, "Take it off with openssl pkey.");
  }
  const privateKey = parsed(keyFile, () => createPrivateKey(key));
  const certificates = parsed(chainFile, () => chain.map((block) => new X509Certificate(block)));
  const own = certificates.findIndex((certificate) => certificate.checkPrivateKey(privateKey));
  if (own < 0) {
    throw fault(
      `The key in ${keyFile.path} does not belong to the certificate in ${chainFile.path}.`,
      "Install both of one pair.",
    );
  }
  return { key, cert: [chain[own], ...chain.toSpliced(own, 1)].join("") };
}
