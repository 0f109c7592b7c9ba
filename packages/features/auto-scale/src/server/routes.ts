import { setTimeout as delay } from "node:timers/promises";
import { desktop, pages, resizeScreen, type ServerContext } from "@baseimage-gui/web";
import { Connection } from "@baseimage-gui/x-client/connection";
import { parseClaim } from "./claims.ts";
import { ScaleController } from "./scale-controller.ts";
import { ScaledDesktop } from "./scaled-desktop.ts";

/** The application's start waits this long at most for an X server that is late. */
const START_WAIT_MS = 5000;

async function join(controller: ScaleController): Promise<void> {
  const scaled = new ScaledDesktop(await Connection.open(process.env.DISPLAY ?? ":0"), controller.review);
  await scaled.open();
  controller.use(scaled);
}

/** There is no route: all travels with the screen. */
export async function routes(_app: unknown, { gate }: ServerContext): Promise<void> {
  const controller = new ScaleController(async (divisor) => {
    const size = await desktop.session?.screenSize();
    if (size) await resizeScreen(gate, Math.round(size.width / divisor), Math.round(size.height / divisor));
  });
  pages.on("page", (pacer, { link }) => {
    if (link?.access === "view") return;
    controller.admit(pacer);
    pacer.on("message", ({ type, claim }) => type === "scaleReport" && controller.report(pacer, parseClaim(claim)));
    pacer.once("close", () => controller.leave(pacer));
  });
  const joined = new Promise<void>((resolve) => {
    // It fails only if the X server has gone again, and then another session follows.
    const onSession = (): void => void join(controller).then(resolve, () => {});
    desktop.on("session", onSession);
    if (desktop.session) onSession();
  });
  await Promise.race([joined, delay(START_WAIT_MS)]);
}
