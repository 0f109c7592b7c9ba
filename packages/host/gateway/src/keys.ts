import { createHmac, type webcrypto } from "node:crypto";
import { EncryptJWT, type JWTPayload, jwtDecrypt } from "jose";

/** All that is derived from the one key that the replicas share. */
export class Keys {
  readonly #master: Buffer;
  readonly #sealing: Promise<webcrypto.CryptoKey>;

  constructor(master: Buffer) {
    this.#master = master;
    this.#sealing = crypto.subtle.importKey("raw", new Uint8Array(this.#derive("seal")), "AES-GCM", false, [
      "encrypt",
      "decrypt",
    ]);
  }

  #derive(purpose: string): Buffer {
    return createHmac("sha256", this.#master).update(purpose).digest();
  }

  /** It opens that desktop alone. */
  forDesktop(id: string): string {
    return this.#derive(`desktop ${id}`).toString("hex");
  }

  /** No one can read or change the result, nor use it for another purpose. `expires` is in milliseconds since 1970. */
  async seal(purpose: string, content: object, expires: number): Promise<string> {
    return new EncryptJWT({ content } satisfies JWTPayload)
      .setProtectedHeader({ alg: "dir", enc: "A256GCM" })
      .setAudience(purpose)
      .setExpirationTime(Math.ceil(expires / 1000))
      .encrypt(await this.#sealing);
  }

  async open<Content>(purpose: string, sealed: string | null | undefined): Promise<Content | undefined> {
    if (!sealed) return undefined;
    const rules = { audience: purpose, keyManagementAlgorithms: ["dir"], contentEncryptionAlgorithms: ["A256GCM"] };
    return jwtDecrypt<{ content: Content }>(sealed, await this.#sealing, rules).then(
      ({ payload }) => payload.content,
      () => undefined,
    );
  }
}
