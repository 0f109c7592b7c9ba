// An archive of packages whose versions a test controls. Builds reach it on the host's network.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { hostFolder } from "../storage/host.ts";
import { atEnd } from "../support/leftovers.ts";
import { TINY_PACKAGES } from "../support/tiny-packages.ts";

export async function serveArchive() {
  const folder = await hostFolder();
  const server = createServer(({ url }, response) =>
    readFile(join(folder.path, basename(url))).then(
      (bytes) => response.end(bytes),
      () => response.writeHead(404).end(),
    ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    /** Resolves at the next request. */
    asked: () => once(server, "request"),
    /** For apt's sources.list. */
    source: `deb [trusted=yes] ${url} ./`,
    /** Each is `NAME VERSION [FIELDS]`, in shell. */
    offer: (...packages) =>
      folder.sh([TINY_PACKAGES, ...packages.map((each) => `offer ${folder.path.slice(1)} ${each}`)].join("\n")),
  };
}
