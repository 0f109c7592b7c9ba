// A distribution in memory, for the unit tests of what `new` chooses.
import { Readable } from "node:stream";
import { pack } from "tar-stream";

/** `files` maps paths to content, or to `{ linkname }`. */
export function tarOf(files) {
  const tar = pack();
  for (const [path, body] of Object.entries(files)) {
    if (body.linkname) tar.entry({ name: `./${path}`, type: "symlink", mode: 0o777, ...body });
    else tar.entry({ name: `./${path}`, mode: 0o755 }, body);
  }
  tar.finalize();
  return Readable.from(tar);
}

/** `packages` maps names to their fields, with `files` for `tarOf`. `wasRead` lists those that were looked into. */
export function fakeCatalogue(packages) {
  const blank = {
    version: "1:2.0-3",
    depends: [],
    provides: [],
    recommends: [],
    suggests: [],
    megabytes: 1,
    architecture: "all",
  };
  const holderOf = (library) =>
    Object.keys(packages).find((name) => `usr/lib/${library}` in (packages[name].files ?? {}));
  const wasRead = [];
  return {
    manager: "apt",
    names: new Set(Object.keys(packages)),
    wasRead,
    knows: async (name) => name in packages,
    async plan(targets) {
      const names = new Set(targets);
      for (const name of names) for (const other of packages[name].depends ?? []) names.add(other);
      return [...names].map((name) => ({ ...blank, name, source: name, ...packages[name] }));
    },
    read(name, contents) {
      wasRead.push(name);
      return contents.addArchive(name, tarOf(packages[name].files ?? {}));
    },
    findLibraries: async ({ required, optional }) =>
      new Map([...required, ...optional].filter(holderOf).map((library) => [library, holderOf(library)])),
  };
}
