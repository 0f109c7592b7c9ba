import { createHash, randomBytes } from "node:crypto";

export const newToken = (): string => randomBytes(32).toString("base64url");

/** What /config holds in place of a token. */
export const hashOf = (secret: string): string => createHash("sha256").update(secret).digest("base64url");
