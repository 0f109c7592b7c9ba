// What applications need in a container, although their packages do not depend on it.
import type { Survey } from "./survey.ts";

interface Addition {
  /** Matches a package that the application installs. */
  when: RegExp;
  /** May refer to the groups of `when`. It is left out where the distribution does not have it. */
  add: string;
  why: string;
}

const ADDITIONS: Addition[] = [
  { when: /^(openjdk-\d+-jre)-headless$/, add: "$1", why: "lets Java open windows" },
  { when: /^libqt6gui6(t64)?$/, add: "qt6-qpa-plugins", why: "lets Qt open windows" },
  { when: /^libqt6gui6(t64)?$/, add: "qt6-svg-plugins", why: "draws Qt's SVG icons" },
  { when: /^libqt5gui5(t64)?$/, add: "libqt5svg5", why: "draws Qt's SVG icons" },
  { when: /^(libgtk-[34]-\d(t64)?|libreoffice-core)$/, add: "librsvg2-common", why: "draws GTK's SVG icons" },
  { when: /^libsdl(2-2\.0|3)-0$/, add: "libgl1", why: "gives SDL the OpenGL that it loads by itself" },
  { when: /^libreoffice-core$/, add: "libreoffice-gtk3", why: "replaces LibreOffice's fallback interface" },
  { when: /^lib(curl\d|soup-?\d|qt\dnetwork).*/, add: "ca-certificates", why: "lets it trust HTTPS servers" },
];

/** The packages to add, each with its reason. */
export function additionsFor({ installs, catalogue }: Survey): Record<string, string> {
  const additions = ADDITIONS.flatMap(({ when, add, why }) =>
    installs.filter((name) => when.test(name)).map((name) => [name.replace(when, add), why] as const),
  );
  return Object.fromEntries(additions.filter(([name]) => catalogue.names.has(name) && !installs.includes(name)));
}

const DOCUMENTS = /^\/usr\/share\/doc\/[\w.+-]+(?=\/|$)/;

/** The folders of /usr/share/doc that the application may show: it links to them, or they hold web pages. */
export function helpFoldersOf({ contents, catalogue }: Survey): string[] {
  if (catalogue.manager !== "apt") return [];
  const shown = [...contents.files.values()].map(({ path, link }) => {
    if (!DOCUMENTS.test(path)) return link;
    return /\.html?$/.test(path) ? path : undefined;
  });
  return [...new Set(shown.flatMap((path) => path?.match(DOCUMENTS) ?? []))].sort();
}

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

export function sandboxOf({ installs, contents }: Survey): Sandbox | undefined {
  const has = (pattern: RegExp): boolean => installs.some((name) => pattern.test(name));
  if (has(/^(libqt\dwebenginecore|qt\d-qtwebengine)/)) return QT;
  if (has(/^(lib)?webkit2?gtk-/)) return WEBKIT;
  // Electron's applications have these files too.
  const isChromium = [...contents.files.keys()].some((path) =>
    /\/(chrome-sandbox|chrome_100_percent\.pak)$/.test(path),
  );
  return isChromium || has(/^chromium(-common)?$/) ? CHROMIUM : undefined;
}
