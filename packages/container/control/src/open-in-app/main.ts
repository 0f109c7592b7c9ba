import { lstatSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import {
  LAUNCH_SOCKET,
  type LaunchReply,
  type LaunchRequest,
  START_WAIT_SECONDS,
} from "@baseimage-gui/protocol/launch";
import { askLauncher } from "../launch.ts";
import { explainRefusal } from "./refusals.ts";
import { checkReadable, resolveTarget } from "./targets.ts";

const USAGE = `usage: open-in-app [--] FILE|URL...               open these in the application
       open-in-app --command PROGRAM [ARGUMENT...]  run another program on the desktop`;
const RETRY_MS = 200;

const posix = process as Required<NodeJS.Process>;

/** Root asks as the socket's owner, since that user could have put something else in its place. */
async function describe(): Promise<LaunchReply> {
  const owner = lstatSync(LAUNCH_SOCKET, { throwIfNoEntry: false })?.uid;
  if (owner === undefined) return { refusal: "unreachable" };
  if (posix.getuid() !== 0 || owner === 0) return askLauncher({ command: "describe" });
  try {
    posix.seteuid(owner);
  } catch {
    // Root lacks the capability, in a container that is fixed to another user.
    return { refusal: "notAllowed" };
  }
  const reply = await askLauncher({ command: "describe" });
  posix.seteuid(0);
  if (!reply.user) return reply;
  posix.setgroups(reply.user.groups);
  posix.setgid(reply.user.gid);
  posix.setuid(owner);
  return reply;
}

/** Waits for a container that is starting. Afterwards this process has the application's rights, and no more. */
async function joinApplication(): Promise<void> {
  const deadline = performance.now() + START_WAIT_SECONDS * 1000;
  let reply = await describe();
  for (; reply.refusal === "unreachable" && performance.now() < deadline; reply = await describe())
    await delay(RETRY_MS);
  if (reply.refusal) throw explainRefusal(reply);
}

async function send(request: LaunchRequest): Promise<void> {
  const reply = await askLauncher(request);
  if (reply.refusal) throw explainRefusal(reply);
}

async function main([first, ...rest]: string[]): Promise<void> {
  if (first === "--help" || first === "-h") return console.log(USAGE);
  const words = first === undefined || first === "--" || first === "--command" ? rest : [first, ...rest];
  if (words.length === 0) {
    process.exitCode = 1;
    return console.error(USAGE);
  }
  await joinApplication();
  if (first === "--command") return send({ command: "run", words, folder: process.cwd() });
  const targets = words.map(resolveTarget);
  targets.forEach(checkReadable);
  return send({ command: "open", words: targets.map(({ argument }) => argument) });
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exitCode = error instanceof ExplainedError ? error.exitCode : 1;
});
