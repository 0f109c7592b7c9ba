import { chmodSync, rmSync } from "node:fs";
import { errorCode } from "@baseimage-gui/errors";
import { adviceFor } from "@baseimage-gui/files";
import {
  LAUNCH_REQUEST_LIMIT,
  LAUNCH_SOCKET,
  type LaunchReply,
  type LaunchRequest,
} from "@baseimage-gui/protocol/launch";
import { tryTo } from "../boot/folders.ts";
import { createJsonServer } from "../control/json-server.ts";
import { carryOut } from "../control/orders.ts";
import { actAs } from "../identity/identity.ts";
import { findScriptIgnoringArguments } from "../services/arguments.ts";
import type { Supervisor } from "../services/supervisor.ts";
import { Launcher } from "./launcher.ts";

function checkWords(words: unknown[]): string[] {
  if (words.length > 0 && words.every((word) => typeof word === "string" && !word.includes("\0")))
    return words as string[];
  throw new Error("malformed request");
}

async function answer(supervisor: Supervisor, launcher: Launcher, request: LaunchRequest): Promise<LaunchReply> {
  const app = supervisor.services.get("app");
  if (!app) return { refusal: "noApplication" };
  if (supervisor.phase === "stopping") return { refusal: "stopping" };
  const { uid, gid, groups } = app.definition;
  switch (request.command) {
    case "describe":
      return { user: { uid, gid, groups }, script: findScriptIgnoringArguments(app.definition) };
    case "open": {
      const script = findScriptIgnoringArguments(app.definition);
      return script ? { refusal: "ignoresArguments", script } : launcher.open(app, checkWords([...request.words]));
    }
    case "run":
      return launcher.run(app, checkWords([request.folder, ...request.words]));
    case "start":
    case "restart":
      if (supervisor.phase === "starting") return { refusal: "notReady" };
      return (await carryOut(supervisor, request.command, app.name)).ok ? {} : { refusal: "failed" };
    default:
      throw new Error("unknown command");
  }
}

/** For `open-in-app` and the web server. */
export function openLaunchSocket(supervisor: Supervisor): void {
  const { context } = supervisor;
  const launcher = new Launcher(supervisor);
  const server = createJsonServer(LAUNCH_REQUEST_LIMIT, (request: LaunchRequest) =>
    answer(supervisor, launcher, request),
  );
  server.on("error", (error) =>
    context.log.warn({
      what: `${LAUNCH_SOCKET} cannot be made (${errorCode(error)}).`,
      consequence: "open-in-app does not work, and the page cannot start the application.",
      fix: adviceFor(error, "Remove it, and restart the container."),
    }),
  );
  tryTo(context, () =>
    actAs(supervisor.services.get("app")?.definition ?? context.user, () => {
      rmSync(LAUNCH_SOCKET, { force: true });
      server.listen(LAUNCH_SOCKET);
      chmodSync(LAUNCH_SOCKET, 0o600);
    }),
  );
}
