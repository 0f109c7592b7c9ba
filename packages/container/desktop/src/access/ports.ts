import { once } from "node:events";
import { createServer } from "node:net";
import { NOT_STARTED as consequence, ExplainedError, errorCode } from "@baseimage-gui/errors";
import type { DesktopContext } from "../context.ts";

const FIRST_FREE_PORT = 1024;

async function tryPort(port: number, host: string | undefined, { user }: DesktopContext): Promise<string | undefined> {
  const server = createServer();
  try {
    // Without a host, the bind happens within this call, and so with the user's rights.
    if (port < FIRST_FREE_PORT && !host) user.act(() => server.listen({ port }));
    else server.listen({ port, host });
    await once(server, "listening");
    return undefined;
  } catch (error) {
    return errorCode(error);
  } finally {
    server.close();
  }
}

async function obstacleOn(port: number, localhostOnly: boolean, context: DesktopContext): Promise<string | undefined> {
  if (!localhostOnly) return tryPort(port, undefined, context);
  if (port < FIRST_FREE_PORT && (await tryPort(port, undefined, context)) === "EACCES") return "EACCES";
  return tryPort(port, "127.0.0.1", context);
}

/** Tries each port before its server does, to fail with a message that names the variable. */
export async function checkPorts(context: DesktopContext): Promise<void> {
  const { settings } = context;
  if (settings.WEB_LISTENING_PORT !== null && settings.WEB_LISTENING_PORT === settings.VNC_LISTENING_PORT) {
    const what = `WEB_LISTENING_PORT and VNC_LISTENING_PORT are both ${settings.WEB_LISTENING_PORT}.`;
    throw new ExplainedError({ what, consequence, fix: "Give each its own port, or set one to -1." });
  }
  for (const kind of ["WEB", "VNC"] as const) {
    const port = settings[`${kind}_LISTENING_PORT`];
    const obstacle = port && (await obstacleOn(port, settings[`${kind}_LOCALHOST_ONLY`], context));
    if (!obstacle) continue;
    const reason =
      obstacle === "EADDRINUSE" ? "is already in use" : `cannot be opened by user ${context.user.uid} (${obstacle})`;
    const fix = `Set ${kind}_LISTENING_PORT to a free port above 1023, or to -1 to do without it.`;
    throw new ExplainedError({ what: `Port ${port} ${reason}.`, consequence, fix });
  }
}
