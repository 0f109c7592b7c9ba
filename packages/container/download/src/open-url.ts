// Node's fetch is not used: it crashes if a server of HTTP/1.0 hangs up while the reader is still busy.
import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

/** The answer to a GET, after any redirects, and the address that gave it. It throws unless that is a success. */
export async function openUrl(address: string, signal: AbortSignal): Promise<{ url: URL; response: IncomingMessage }> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const headers = { "user-agent": "baseimage-gui", accept: "*/*" };
    const request = (url.protocol === "https:" ? https : http).get(url, { headers, signal });
    const [response] = (await once(request, "response")) as [IncomingMessage];
    // From here on, the response reports a failure.
    request.on("error", (error) => response.destroy(error));
    const {
      statusCode = 0,
      headers: { location },
    } = response;
    if (statusCode === 200) return { url, response };
    response.destroy();
    if (!REDIRECTS.includes(statusCode) || !location) throw new Error(`the server answered with status ${statusCode}`);
    url = new URL(location, url);
  }
  throw new Error(`it was redirected more than ${MOST_REDIRECTS} times`);
}
