import { X509Certificate } from "node:crypto";
import { lstatSync, renameSync } from "node:fs";
import { createSecureContext, type SecureContext, type SecureVersion } from "node:tls";
import { ExplainedError, errorCode, errorMessage, explain } from "@baseimage-gui/errors";
import { adviceFor, writeFileAtomically } from "@baseimage-gui/files";
import { CERTIFICATES_FOLDER as FOLDER } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import { logProblem, warn } from "../logs/index.ts";
import { type Pair, parsePair } from "./pem.ts";
import { holdsGenerated, isThere, readPem } from "./pem-files.ts";
import { DAY_MS, renewalTime } from "./renewal.ts";

const COMBINED_FILE = `${FOLDER}/vnc-server.pem`;

/** The certificate that new connections to one port get: the user's, or else a self-signed one. */
export class Certificate {
  private readonly purpose: "web" | "VNC";
  private readonly application: string;
  private readonly keyPath: string;
  private readonly chainPath: string;
  private readonly maxVersion: SecureVersion;
  private current: Promise<SecureContext> | undefined;
  private inUse: Pair | undefined;
  private renewAt = Infinity;
  private lastComplaint = "";

  /** Throws if the user's files cannot be used. */
  constructor(purpose: "web" | "VNC", settings: Settings) {
    this.purpose = purpose;
    this.application = settings.APP_NAME;
    this.keyPath = `${FOLDER}/${purpose.toLowerCase()}-privkey.pem`;
    this.chainPath = `${FOLDER}/${purpose.toLowerCase()}-fullchain.pem`;
    // TigerVNC's viewer 1.12 hangs on what follows the session tickets of TLS 1.3, which Node always sends.
    this.maxVersion = purpose === "VNC" && settings.SECURE_CONNECTION_VNC_METHOD !== "SSL" ? "TLSv1.2" : "TLSv1.3";
    this.load("Encrypted connections cannot be served.");
    const seconds = settings.SECURE_CONNECTION_CERTS_CHECK_INTERVAL;
    if (seconds > 0) setInterval(() => this.check(), seconds * 1000).unref();
  }

  /** Each connection asks, so a generated certificate is renewed before anyone meets it expired. */
  context(): Promise<SecureContext> {
    this.current ??= this.generate();
    if (this.inUse && Date.now() >= this.renewAt) {
      // A renewal that fails is tried again then.
      this.renewAt = Date.now() + DAY_MS;
      this.current = this.renew(this.inUse, this.current);
    }
    return this.current;
  }

  private async generate(): Promise<SecureContext> {
    const { makeSelfSigned } = await import("./self-signed.ts");
    const pair = await makeSelfSigned(this.application, this.purpose);
    if (this.isVacant()) {
      this.save(pair, "The self-signed certificate will be another at the next start.");
      this.use(pair);
    }
    console.log(`Generated a self-signed certificate for ${this.purpose} access.`);
    return createSecureContext({ ...pair, maxVersion: this.maxVersion });
  }

  /** The key stays, so one file changes, and clients that have pinned the key notice nothing. */
  private async renew(old: Pair, oldContext: Promise<SecureContext>): Promise<SecureContext> {
    const { chainPath } = this;
    try {
      const { makeSelfSigned } = await import("./self-signed.ts");
      const pair = await makeSelfSigned(this.application, this.purpose, old.key);
      // A pair that could not be saved is in memory alone.
      if (!this.isVacant()) {
        // The user may have put another there, which the next check or the next start will find.
        if (parsePair(readPem(this.keyPath, ""), readPem(chainPath, ""), "").cert !== old.cert) return oldContext;
        if (lstatSync(chainPath).isSymbolicLink()) throw new Error("it is a link");
        writeFileAtomically(chainPath, pair.cert, { durable: true });
      }
      this.use(pair);
      console.log(`Renewed the self-signed certificate for ${this.purpose} access. Its key is the same.`);
      return createSecureContext({ ...pair, maxVersion: this.maxVersion });
    } catch (error) {
      const what = `The self-signed certificate in ${chainPath} cannot be renewed: ${errorMessage(error)}.`;
      const consequence = "It stays in use. Clients refuse one that has expired, and Safari one of over 825 days.";
      warn(explain({ what, consequence, fix: "Make it a plain file in a folder that can be written, or replace it." }));
      return oldContext;
    }
  }

  private use(pair: Pair): void {
    this.inUse = pair;
    this.renewAt = renewalTime(new X509Certificate(pair.cert), this.purpose);
  }

  /** A generated certificate without its key is what a kill or a full disk in the middle of `save` leaves. */
  private isVacant(): boolean {
    return !isThere(this.keyPath) && (!isThere(this.chainPath) || holdsGenerated(this.chainPath));
  }

  /** Returns whether there was a new pair. */
  private load(consequence: string): boolean {
    const isCombined = this.purpose === "VNC" && isThere(COMBINED_FILE);
    const [keyPath, chainPath] = isCombined ? [COMBINED_FILE, COMBINED_FILE] : [this.keyPath, this.chainPath];
    if (!isCombined && this.isVacant()) return false;
    // A bundle may stand there alone, and its format says more than that the key is missing.
    const chain = isThere(chainPath) ? readPem(chainPath, consequence) : undefined;
    const pair = parsePair(readPem(keyPath, consequence), chain ?? readPem(chainPath, consequence), consequence);
    if (pair.key === this.inUse?.key && pair.cert === this.inUse.cert) return false;
    try {
      this.current = Promise.resolve(createSecureContext({ ...pair, maxVersion: this.maxVersion }));
    } catch (error) {
      const what = `OpenSSL refuses ${chainPath} (${errorMessage(error)}).`;
      throw new ExplainedError({ what, consequence, fix: "Use an EC key, or RSA of 2048 bits or more." });
    }
    this.use(pair);
    if (isCombined) this.save(pair, `${COMBINED_FILE} is used as it is.`, COMBINED_FILE);
    if (isCombined && isThere(COMBINED_FILE)) this.renewAt = Infinity;
    const { validTo } = new X509Certificate(pair.cert);
    if (Date.parse(validTo) < Date.now() && this.renewAt === Infinity) {
      const what = `The certificate in ${chainPath} expired on ${validTo}.`;
      warn(explain({ what, consequence: "Clients will warn of it, or refuse it.", fix: "Renew it." }));
    }
    return true;
  }

  private check(): void {
    try {
      if (this.load("The previous certificate stays in use.")) {
        console.log(`${this.purpose === "web" ? "Web" : "VNC"} certificates changed.`);
      }
      this.lastComplaint = "";
    } catch (error) {
      if (errorMessage(error) !== this.lastComplaint) logProblem(`ERROR: ${errorMessage(error)}`);
      this.lastComplaint = errorMessage(error);
    }
  }

  /** A pair that was neither generated nor converted may be the only copy of the user's key. */
  private putOwnPairAside(): void {
    if (holdsGenerated(this.chainPath) || isThere(`${COMBINED_FILE}.converted`)) return;
    for (const path of [this.keyPath, this.chainPath]) {
      if (isThere(path) && !isThere(`${path}.replaced`)) renameSync(path, `${path}.replaced`);
    }
  }

  private save({ key, cert }: Pair, consequence: string, source?: string): void {
    try {
      if (source) this.putOwnPairAside();
      writeFileAtomically(this.chainPath, cert, { durable: true });
      writeFileAtomically(this.keyPath, key, { mode: 0o400, durable: true });
      if (source) renameSync(source, `${source}.converted`);
    } catch (error) {
      const what = `${FOLDER} cannot be written (${errorCode(error)}).`;
      warn(
        explain({
          what,
          consequence,
          fix: adviceFor(error, `Allow writing, or supply ${this.keyPath} and ${this.chainPath}.`),
        }),
      );
    }
  }
}
