// Safari sends no Secure cookie to http://localhost, where other browsers do. There, each cookie therefore has a plain
// copy. It has a name of its own, since a browser lets no plain cookie replace a Secure one.
import type { IncomingMessage } from "node:http";

export const PLAIN_SUFFIX = "_plain";
/** SameSite=None and Partitioned need Secure. */
export const PLAIN_ATTRIBUTES = { secure: false, sameSite: "lax", partitioned: false } as const;

const LOOPBACK = /^(([\w-]+\.)*localhost\.?|127(\.\d+){3}|\[::1\])(:\d+)?$/i;

/** Any sign of HTTPS or of another host counts, whoever gives it, since it can only make the cookies stricter. */
export function isPlainLocalhost({ headers, socket }: Pick<IncomingMessage, "headers" | "socket">): boolean {
  const { host = "", origin = `http://${host}`, forwarded = "", "x-forwarded-proto": protocol = "" } = headers;
  const hosts = [host, origin.replace(/^http:\/\//, ""), `${headers["x-forwarded-host"] ?? host}`];
  const isEncrypted = "encrypted" in socket || /https|wss/i.test(`${protocol} ${forwarded}`);
  return !isEncrypted && hosts.every((each) => LOOPBACK.test(each));
}
