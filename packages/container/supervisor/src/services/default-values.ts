import { readFileSync, realpathSync } from "node:fs";
import type { Context } from "../flavour.ts";

/** The shipped programs carry this line. One that a packager has rewritten is run like any other. */
const MARK = "# The supervisor knows this answer, and does not run this file while this line is here.\n";

/** What a link into /defaults/service would print. Starting a shell for each would slow every start. */
export function knownDefault(path: string, { settings, user }: Context): string | undefined {
  const answers: Record<string, string> = {
    "/defaults/service/uid": String(user.uid),
    "/defaults/service/gid": String(user.gid),
    "/defaults/service/sgid": user.groups.filter((group) => group !== 0 || user.gid !== 0).join("\n"),
    "/defaults/service/umask": settings.UMASK.toString(8),
    "/defaults/service/priority": String(settings.APP_NICENESS),
  };
  try {
    const answer = answers[realpathSync(path)];
    return answer !== undefined && readFileSync(path, "utf8").includes(MARK) ? answer : undefined;
  } catch {
    return undefined;
  }
}
