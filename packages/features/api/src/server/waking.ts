import { setTimeout as delay } from "node:timers/promises";
import { readStatus } from "@baseimage-gui/control";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Session } from "@baseimage-gui/session/session";
import { controlsSleep } from "@baseimage-gui/web";

/** An application that has shown no window after this long is taken to have none. */
const WAKING_LIMIT_MS = 30_000;
const LOOK_EVERY_MS = 25;

async function isWaking(session: Session): Promise<boolean> {
  const status = readStatus();
  const app = status?.services.find(({ name }) => name === "app");
  if (!app || status?.phase === "stopping") return false;
  if (app.state !== "running") return ["stopping", "asleep", "waiting", "starting"].includes(app.state);
  if (Date.now() - Date.parse(app.since ?? "") > WAKING_LIMIT_MS) return false;
  return !(await session.windows()).some(({ isActive }) => isActive);
}

/** The desktop, once an application that this call wakes has a window to take input. */
export async function reachApplication(desktop: Desktop): Promise<Session> {
  for (const deadline = performance.now() + WAKING_LIMIT_MS; ; await delay(LOOK_EVERY_MS)) {
    const session = await desktop.reach();
    if (!controlsSleep() || performance.now() > deadline || !(await isWaking(session))) return session;
  }
}
