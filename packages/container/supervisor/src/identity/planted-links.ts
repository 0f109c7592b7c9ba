import { lstatSync, readlinkSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";

const MOST_LINKS = 40;

/**
 * A link on the way to `path` that someone other than root has made, and that leads out of /config. By such a link,
 * the application's user could turn what root does there on any file of the system.
 */
export function findPlantedLink(path: string): string | undefined {
  const rest = (isAbsolute(path) ? path : `${process.cwd()}/${path}`).split("/");
  let [reached, links] = ["/", 0];
  let planted: string | undefined;
  for (let name = rest.shift(); name !== undefined && links <= MOST_LINKS; name = rest.shift()) {
    const next = join(reached, name);
    const stats = lstatSync(next, { throwIfNoEntry: false });
    if (!stats?.isSymbolicLink()) {
      reached = next;
      continue;
    }
    links++;
    if (stats.uid !== 0) planted ??= next;
    const target = readlinkSync(next);
    reached = isAbsolute(target) ? "/" : dirname(next);
    rest.unshift(...target.split("/"));
  }
  return `${reached}/`.startsWith("/config/") ? undefined : planted;
}
