import { flag, parameter, textParameter, whole } from "./parameters.ts";
import { webData } from "./web-data.ts";

/** A link can name another server with `host` or `port`. That server gets neither our token nor unasked clipboards. */
export const isOwnServer = (url: URL): boolean => url.host === location.host;

export interface SocketOptions {
  /** By default `ws-NAME`. The page's parameter `NAME_path` overrides it. */
  path?: string;
  protocol?: string;
  query?: Record<string, string>;
}

/** Relative to the page, so that it stays within a proxy's prefix. */
export function socketAddress(name: string, { query = {}, path: usual = `ws-${name}` }: SocketOptions = {}): URL {
  const path = textParameter(name === "screen" ? "path" : `${name}_path`) ?? usual;
  const url = new URL(`./${path.replace(/^\/+/, "")}`, location.href);
  for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
  url.protocol = (parameter("encrypt", flag) ?? location.protocol === "https:") ? "wss:" : "ws:";
  const host = textParameter("host");
  if (host) url.hostname = host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
  url.port = String(parameter("port", whole(1, 65_535)) ?? location.port);
  url.hash = "";
  const { pageToken } = webData();
  if (pageToken && isOwnServer(url)) url.searchParams.set("token", pageToken);
  return url;
}

/** A WebSocket to the server. Binary messages are ArrayBuffers. */
export function openSocket(name: string, options: SocketOptions = {}): WebSocket {
  return Object.assign(new WebSocket(socketAddress(name, options), options.protocol), {
    binaryType: "arraybuffer" as const,
  });
}

/** `fetch` for a path relative to the page, with the proof that writes need. */
export function request(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  headers.set("X-Page-Token", webData().pageToken ?? "");
  return fetch(path, { ...init, headers });
}
