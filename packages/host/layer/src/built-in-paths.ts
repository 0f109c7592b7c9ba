import { ExplainedError } from "@baseimage-gui/errors";
import type { Architecture } from "./architecture.ts";
import { PRIVATE_VARIABLES } from "./private-variables.ts";

type Replacement = [from: string, to: string];

/** Paths compiled into a file that would reach into the distribution below, each with one of the same length. */
function replacementsFor(name: string, { loader, libraries }: Architecture): Replacement[] {
  const nowhere = (path: string): Replacement => [path, path.replace("/lib", "/nil")];
  switch (name) {
    case loader:
      return [
        ["/etc/ld.so.cache\0", "/nil/ld.so.cache\0"],
        ["/etc/ld.so.preload\0", "/nil/ld.so.preload\0"],
        nowhere(`${libraries.replace("/usr", "")}/\0`),
        nowhere("/lib/\0"),
      ];
    case "libc.so.6":
      return [nowhere(`${libraries}/gconv`)];
    // With no folder, the X server finds xkbcomp on its PATH.
    case "Xvnc":
      return [["/usr/bin\0", "\0usr/bin\0"]];
    default:
      return [];
  }
}

export function replaceBuiltInPaths(name: string, bytes: Buffer, architecture: Architecture): void {
  const variables = (PRIVATE_VARIABLES[name] ?? []).map(
    (text): Replacement => [`${text}\0`, `${text.toLowerCase()}\0`],
  );
  for (const [from, to] of [...replacementsFor(name, architecture), ...variables]) {
    let at = bytes.indexOf(from, 0, "latin1");
    if (at < 0) {
      throw new ExplainedError({
        what: `${name} no longer holds ${JSON.stringify(from)}.`,
        consequence: "The layer was not built, because it might use the distribution's files.",
        fix: "Update packages/host/layer/src/built-in-paths.ts or private-variables.ts for the new version.",
      });
    }
    for (; at >= 0; at = bytes.indexOf(from, at + 1, "latin1")) bytes.write(to, at, "latin1");
  }
}
