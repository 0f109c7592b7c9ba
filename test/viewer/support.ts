import { expect } from "vitest";
import { ask } from "../access/clients.ts";

const TOKEN = "0123456789abcdef-token";
export const API = { WEB_API: 1, WEB_API_TOKEN: TOKEN };
export const API_HEADERS = { authorization: `Bearer ${TOKEN}`, "content-type": "application/json" };
export const MCP_HEADERS = { ...API_HEADERS, accept: "application/json, text/event-stream" };

/** Without a body, a GET. */
export const callApi = ({ url }, route, body, method = body ? "POST" : "GET") =>
  ask(url, `/api/${route}`, { method, headers: API_HEADERS, body: JSON.stringify(body) });

export const toolCall = (name, args = {}, id = 1) => ({
  jsonrpc: "2.0",
  id,
  method: "tools/call",
  params: { name, arguments: args },
});

export const callMcp = ({ url }, body) =>
  ask(url, "/mcp", {
    method: "POST",
    headers: MCP_HEADERS,
    body: typeof body === "string" ? body : JSON.stringify(body),
  });

/** Returns what checks that the web server, the X server and the application are still the same processes. */
export async function watchProcesses(container, application = "xterm") {
  // The oldest of each, since a child has its parent's name until it has started its own program.
  const command = ["web", "Xvnc", application].map((name) => `pgrep -ox ${name}`).join(" && ");
  await container.until(command);
  const list = () => container.sh(command);
  const before = await list();
  return async () => expect(await list()).toBe(before);
}

/** For a Python program: `x` is Xlib, and `d` the display. */
export const XLIB = `import ctypes as c, sys, time
x = c.CDLL("libX11.so.6"); x.XOpenDisplay.restype = c.c_void_p
d = c.c_void_p(x.XOpenDisplay(None)); root = x.XDefaultRootWindow(d)
def window(): return x.XCreateSimpleWindow(d, root, 0, 0, 60, 60, 0, 0, 0)
`;

/** The keys and buttons that are down, as X's mask. */
export const READ_HELD = `${XLIB}out = [c.c_ulong() for _ in range(7)]
x.XQueryPointer(d, root, *map(c.byref, out)); print(out[6].value)`;
