import type { Settings } from "@baseimage-gui/settings";

const POLICY = [
  "default-src 'none'",
  // Features bring decoders in WebAssembly, and libraries that write style elements.
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "media-src 'self' blob:",
  "worker-src 'self' blob:",
  "manifest-src 'self'",
  // A PDF is printed from a frame, and a download starts in one.
  "frame-src 'self' blob:",
  // The page's host and port parameters can name any VNC server.
  "connect-src 'self' ws: wss:",
  "form-action 'self'",
  "base-uri 'none'",
];

/** What every response starts with. A route may override them. */
export function defaultHeaders({ WEB_FRAME_ANCESTORS: ancestors }: Settings): Record<string, string> {
  const framers = ancestors.includes("'none'") ? ["'none'"] : [...new Set(["'self'", ...ancestors])];
  return {
    "content-security-policy": [...POLICY, `frame-ancestors ${framers.join(" ")}`].join("; "),
    ...(ancestors.length === 0 && { "x-frame-options": "SAMEORIGIN" }),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-cache",
  };
}
