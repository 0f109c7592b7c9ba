import { setTimeout as delay } from "node:timers/promises";
import { desktop, pages, resizeScreen, type ServerContext } from "@baseimage-gui/web";
import { Connection } from "@baseimage-gui/x-client/connection";
import { parseClaim } from "./claims.ts";
import { Follower } from "./follower.ts";
import { ScaledDesktop } from "./scaled-desktop.ts";

/** The application's start waits this long at most for an X server that is late. */
const START_WAIT_MS = 5000;

async function join(follower: Follower): Promise<void> {
  const scaled = new ScaledDesktop(await Connection.open(process.env.DISPLAY ?? ":0"), follower.review);
  await scaled.open();
  follower.use(scaled);
}

/** There is no route: all travels with the screen. */
export async function routes(_app: unknown, { gate }: ServerContext): Promise<void> {
  const follower = new Follower(async (divisor) => {
    const size = await desktop.session?.screenSize();
    if (size) await resizeScreen(gate, Math.round(size.width / divisor), Math.round(size.height / divisor));
  });
  pages.on("page", (pacer, { link }) => {
    if (link?.access === "view") return;
    follower.admit(pacer);
    pacer.on("aside", ({ type, claim }) => type === "scaleReport" && follower.report(pacer, parseClaim(claim)));
    pacer.once("close", () => follower.leave(pacer));
  });
  const joined = new Promise<void>((resolve) => {
    // It fails only if the X server has gone again, and then another session follows.
    const onSession = (): void => void join(follower).then(resolve, () => {});
    desktop.on("session", onSession);
    if (desktop.session) onSession();
  });
  await Promise.race([joined, delay(START_WAIT_MS)]);
}
