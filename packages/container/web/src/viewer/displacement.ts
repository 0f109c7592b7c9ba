// The X server closes the others' connections for a viewer that wants the screen alone, and does not say why.
import { setTimeout as delay } from "node:timers/promises";
import type { Desktop } from "@baseimage-gui/session/desktop";
import { listDirectViewers } from "../monitoring/direct-viewers.ts";
import type { Viewer } from "./viewer.ts";

/** A program may have grabbed the X server. */
const ANSWER_MS = 1500;

async function findCause(
  viewer: Viewer,
  all: Viewer[],
  { session }: Desktop,
  directPort: number | null,
): Promise<boolean> {
  const { clientInit: own } = viewer;
  if (!own || !session) return false;
  // These reject if the X server has ended.
  const isOn = async (name: string): Promise<boolean> =>
    !/^(0|off)$/.test(`${await session.connection.vncParameter(name)}`);
  const later = all.flatMap(({ clientInit }) => (clientInit && clientInit.at > own.at ? clientInit : []));
  const isNeverShared = await isOn("NeverShared");
  if (later.some(({ isShared }) => !isShared || isNeverShared)) return true;
  // What a viewer on the X server's own port has asked for cannot be seen, but only a time-out is another reason.
  return directPort !== null && (await listDirectViewers(directPort)).length > 0 && !(await isOn("IdleTimeout"));
}

/** For a viewer on whom the X server has hung up. */
export function wasDisplaced(...facts: Parameters<typeof findCause>): Promise<boolean> {
  return Promise.race([findCause(...facts).catch(() => false), delay(ANSWER_MS, false)]);
}
