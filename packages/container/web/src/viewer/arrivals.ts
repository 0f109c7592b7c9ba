// A viewer whose link has gone silent counts as connected for a while, and so keeps down what it had pressed.

import { desktop } from "@baseimage-gui/session/desktop";
import type { WebSocket } from "ws";
import { listViewers } from "../monitoring/direct-viewers.ts";

const ANSWER_MS = 1500;
/** A program may have grabbed the X server. That keeps no viewer out. */
const LIMIT_MS = 2500;

const pages = new Set<WebSocket>();

/** The X server releases what a viewer held when it leaves, and nothing of the others'. */
function dropIfSilent(page: WebSocket): Promise<void> {
  return new Promise((resolve) => {
    // While we are not reading, its answer cannot arrive.
    const timer = setTimeout(() => (page.isPaused ? finish() : page.terminate()), ANSWER_MS);
    const finish = (): void => {
      clearTimeout(timer);
      page.off("pong", finish).off("message", finish).off("close", finish);
      resolve();
    };
    page.on("pong", finish).on("message", finish).on("close", finish).ping();
  });
}

async function tidy(directPort: number | null, countedAlready: number): Promise<void> {
  const devices = desktop.session?.viewerDevices;
  if (!devices) return;
  const [isAnyHeld] = await Promise.all([devices.isAnyHeld(), devices.prepareKeyboard()]);
  if (!isAnyHeld) return;
  // A VNC client cannot be asked whether it is still there.
  const clients = (await listViewers(directPort)).filter(({ kind }) => kind === "vnc");
  await Promise.all([clients.length > countedAlready && devices.releaseAll(), ...[...pages].map(dropIfSilent)]);
}

/** For a viewer who may type, before its first key is passed on. `directPort` is where the X server itself listens. */
export function prepareForViewer(directPort: number | null, { isDirect = false } = {}): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LIMIT_MS);
    const finish = (): void => resolve(clearTimeout(timer));
    tidy(directPort, Number(isDirect)).then(finish, finish);
  });
}

export function notePage(page: WebSocket): void {
  pages.add(page);
  page.once("close", () => pages.delete(page));
}
