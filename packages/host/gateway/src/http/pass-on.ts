import type {
  ClientRequest,
  IncomingHttpHeaders,
  IncomingMessage,
  OutgoingHttpHeaders,
  ServerResponse,
} from "node:http";
import { pipeline } from "node:stream";
import { PLAIN_SUFFIX } from "@baseimage-gui/http/plain-cookies";

/** Only these reach a desktop. Any other may hold a secret of the gateway's, or of a proxy before it. */
const TO_DESKTOP =
  /^(accept(-\w+)?|cache-control|content-(type|length)|if-[\w-]+|last-event-id|mcp-[\w-]+|origin|range|sec-(fetch|websocket)-\w+|user-agent|x-page-token)$/;
/** Others, such as Clear-Site-Data and Strict-Transport-Security, can act on more than the desktop's own host. */
const TO_BROWSER =
  /^(accept-ranges|allow|cache-control|content-[\w-]+|etag|last-modified|location|mcp-[\w-]+|permissions-policy|referrer-policy|retry-after|sec-websocket-\w+|vary|x-content-type-options|x-frame-options)$/;
const GUEST_COOKIE = /^share_[\w-]+=/;

const pick = (headers: IncomingHttpHeaders, names: RegExp): OutgoingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => names.test(name)));

export const guestCookiesOf = ({ cookie = "" }: IncomingHttpHeaders): string[] =>
  cookie
    .split(";")
    .map((pair) => pair.trim())
    .filter((pair) => GUEST_COOKIE.test(pair));

/** The Set-Cookie headers that remove these guests' cookies. */
export const removalsOf = (pairs: string[]): string[] =>
  pairs
    .map((pair) => pair.slice(0, pair.indexOf("=")))
    .map((name) => `${name}=; Max-Age=0; Path=/${name.endsWith(PLAIN_SUFFIX) ? "" : "; Secure"}`);

export function headersToDesktop(headers: IncomingHttpHeaders): OutgoingHttpHeaders {
  const cookie = guestCookiesOf(headers).join("; ");
  return {
    ...pick(headers, TO_DESKTOP),
    ...(cookie && { cookie }),
    // Without this, the body of a GET would follow it as though it were the next request.
    ...(headers["transfer-encoding"] && { "transfer-encoding": "chunked" }),
  };
}

export function headersToBrowser(headers: IncomingHttpHeaders): OutgoingHttpHeaders {
  return {
    ...pick(headers, TO_BROWSER),
    "set-cookie": headers["set-cookie"]?.filter((line) => GUEST_COOKIE.test(line) && !/;\s*domain/i.test(line)) ?? [],
    "cross-origin-resource-policy": "same-origin",
    // This ends document.domain, by which two hosts' pages could agree to be one.
    "origin-agent-cluster": "?1",
  };
}

const ignore = (): void => {};

/** Resolves once the answer has begun. It rejects while something else can still be sent. */
export function passOn(request: IncomingMessage, response: ServerResponse, onward: ClientRequest): Promise<void> {
  return new Promise((resolve, reject) => {
    response.once("close", () => response.writableFinished || onward.destroy());
    // After an upgrade that no one has asked for, Node closes it without an error.
    onward.once("close", () => setImmediate(reject, Object.assign(new Error("It hung up."), { code: "ECONNRESET" })));
    onward.on("error", reject).once("response", (answer) => {
      try {
        const { statusCode = 0 } = answer;
        if (statusCode < 200) throw new Error("It is no final status.");
        pipeline(answer, response.writeHead(statusCode, headersToBrowser(answer.headers)), ignore);
        resolve();
      } catch {
        // Node reads some headers that it will not write.
        onward.destroy();
        response.destroy();
      }
    });
    request.pipe(onward);
  });
}
