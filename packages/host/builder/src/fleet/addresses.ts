import { once } from "node:events";
import { get as getPlain, type IncomingMessage } from "node:http";
import { get as getSecure } from "node:https";
import { errorCode, errorMessage } from "@baseimage-gui/errors";
import pLimit from "p-limit";
import type { Desktop } from "./desktop.ts";

export interface Survey {
  timeoutMs: number;
  token: string | undefined;
  /** Accept any certificate. */
  insecure: boolean;
  /** Send the token where others on the network can read it. */
  tokenOverHttp: boolean;
  signal: AbortSignal;
}

/** Within the 256 open files that macOS allows by default. */
const AT_ONCE = 200;
const ANSWER_LIMIT_BYTES = 65_536;

/** A bare host means the default port. */
export function pageOf(address: string): URL {
  const url = new URL(
    address.includes("://") ? address : `http://${address.replace(/^(\[[^\]]+\]|[^:/]+)(?=\/|$)/, "$&:5800")}`,
  );
  if (!/^https?:$/.test(url.protocol)) throw new Error("only http and https are understood");
  return new URL(url.pathname.replace(/\/(metadata)?$/, "").concat("/"), url.origin);
}

async function readJson(response: IncomingMessage): Promise<Record<string, unknown>> {
  let body = Buffer.alloc(0);
  for await (const chunk of response) {
    body = Buffer.concat([body, chunk]);
    if (body.length > ANSWER_LIMIT_BYTES) throw new Error("its answer is larger than 64 KiB");
  }
  try {
    const metadata = JSON.parse(body.toString());
    if ("baseImageVersion" in metadata) return metadata;
  } catch {
    // Reported below, like any other foreign answer.
  }
  throw new Error("its answer is not that of one of our images");
}

/** The URL's parser has brought every spelling of an address into one form. */
export const isConfidential = ({ protocol, hostname }: URL): boolean =>
  protocol === "https:" || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

function explainRefusal(hasToken: boolean, wasSent: boolean): string {
  if (wasSent) return "it refuses WEB_API_TOKEN";
  if (!hasToken) return "it needs a token: set WEB_API_TOKEN";
  return "it needs the token, which is not sent unencrypted: use https://, or --token-over-http";
}

/** Redirects are not followed, so that the token goes to no address but the one given. */
async function fetchMetadata(
  page: URL,
  { token, insecure, tokenOverHttp }: Survey,
  signal: AbortSignal,
): Promise<Record<string, unknown>> {
  const sendsToken = Boolean(token) && (tokenOverHttp || isConfidential(page));
  const headers = { accept: "application/json", ...(sendsToken && { authorization: `Bearer ${token}` }) };
  const get = page.protocol === "https:" ? getSecure : getPlain;
  const request = get(new URL("metadata", page), { headers, signal, agent: false, rejectUnauthorized: !insecure });
  try {
    const [response] = (await once(
      request.on("error", () => {}),
      "response",
    )) as [IncomingMessage];
    const { statusCode, headers } = response;
    if (statusCode === 200) return await readJson(response);
    if (statusCode === 401) throw new Error(explainRefusal(Boolean(token), sendsToken));
    throw new Error(`it answers ${statusCode}${headers.location ? `, pointing to ${headers.location}` : ""}`);
  } finally {
    request.destroy();
  }
}

function reasonOf(error: unknown): string {
  const reason = errorMessage(error) || `${errorCode(error)}`;
  return /self.signed/.test(reason) ? `${reason}: use --insecure, or NODE_EXTRA_CA_CERTS` : reason;
}

async function ask(name: string, survey: Survey): Promise<Desktop> {
  const row: Desktop = { name, application: null, baseVersion: null, health: "unreachable", url: null };
  const timeout = AbortSignal.timeout(survey.timeoutMs);
  const textOf = (value: unknown): string | null => (typeof value === "string" ? value : null);
  try {
    const page = pageOf(name);
    row.url = page.href;
    const metadata = await fetchMetadata(page, survey, AbortSignal.any([timeout, survey.signal]));
    return {
      ...row,
      application: textOf(metadata.applicationName),
      baseVersion: textOf(metadata.baseImageVersion),
      health: "up",
    };
  } catch (error) {
    survey.signal.throwIfAborted();
    return { ...row, error: timeout.aborted ? `no answer within ${survey.timeoutMs / 1000} s` : reasonOf(error) };
  }
}

/** One row an address, in their order, whatever each one answers. */
export function askAddresses(addresses: string[], survey: Survey): Promise<Desktop[]> {
  return pLimit(AT_ONCE).map(addresses, (address) => ask(address.trim(), survey));
}
