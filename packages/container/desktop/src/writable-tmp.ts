import { ExplainedError, NOT_STARTED } from "@baseimage-gui/errors";
import { adviceFor, isMounted } from "@baseimage-gui/files";
import { adviseOnAccess } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "./context.ts";

/** The desktop's sockets lie directly in /tmp, and a host's folder there keeps its mode. */
export function requireWritableTmp({ user }: DesktopContext): void {
  const obstacle = isMounted("/tmp") && user.obstacleIn("/tmp");
  if (!obstacle) return;
  throw new ExplainedError({
    what: `The application's user (${user.uid}:${user.gid}) cannot write to the folder that is mounted on /tmp (${obstacle}).`,
    consequence: `${NOT_STARTED} That folder keeps its owner and its mode.`,
    fix: `${adviceFor({ code: obstacle }, adviseOnAccess("/tmp", user))} Or mount it somewhere else.`,
  });
}
