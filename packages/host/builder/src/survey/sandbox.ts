import type { Contents } from "./contents.ts";

/** A web engine's sandbox, which is made of namespaces that a container may not create by default. */
export interface Sandbox {
  engine: string;
  /** A command that succeeds where the sandbox can work. */
  check: string;
  /** A line of shell that turns it off. */
  off: string;
}

const UNSHARE = "unshare --user --pid --net --fork true";

/** It is turned off by an argument, which reaches the command as "$@". */
export const CHROMIUM: Sandbox = { engine: "Chromium", check: UNSHARE, off: 'set -- --no-sandbox "$@"' };
const QT: Sandbox = { engine: "Qt WebEngine", check: UNSHARE, off: "export QTWEBENGINE_DISABLE_SANDBOX=1" };
const WEBKIT: Sandbox = {
  engine: "WebKit",
  check: "bwrap --unshare-all --ro-bind / / --proc /proc true",
  off: "export WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS=1",
};

export function sandboxOf(installs: string[], contents: Contents): Sandbox | undefined {
  const has = (pattern: RegExp): boolean => installs.some((name) => pattern.test(name));
  const holds = (pattern: RegExp): boolean => [...contents.files.keys()].some((path) => pattern.test(path));
  if (has(/^(libqt\dwebenginecore|qt\d-qtwebengine)/) || holds(/\/QtWebEngineProcess$/)) return QT;
  if (has(/^(lib)?webkit2?gtk-/)) return WEBKIT;
  // Electron's applications have these files too.
  const isChromium = holds(/\/(chrome-sandbox|chrome_100_percent\.pak)$/);
  return isChromium || has(/^chromium(-common)?$/) ? CHROMIUM : undefined;
}
