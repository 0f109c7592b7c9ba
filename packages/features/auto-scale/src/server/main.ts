import { setTimeout as delay } from "node:timers/promises";
import { MOST_SCALE } from "@baseimage-gui/settings";
import { type Channel, resizeScreen, type ServerContext } from "@baseimage-gui/web";
import { Connection } from "@baseimage-gui/x-client/connection";
import { boolean, gtValue, number, object, optional, pipe, toMaxValue, toMinValue } from "valibot";
import type { Ability, Report } from "../protocol.ts";
import { ScaleController } from "./scale-controller.ts";
import { ScaledDesktop } from "./scaled-desktop.ts";

/** The application's start waits this long at most for an X server that is late. */
const START_WAIT_MS = 5000;

export async function start({ gate, desktop }: ServerContext): Promise<ScaleController> {
  const controller = new ScaleController(async (divisor) => {
    const size = await desktop.session?.screenSize();
    if (size) await resizeScreen(gate, Math.round(size.width / divisor), Math.round(size.height / divisor));
  });
  const join = async (): Promise<void> => {
    const x = await Connection.open(process.env.DISPLAY ?? ":0");
    const scaled = new ScaledDesktop(x, desktop, controller.review);
    await scaled.open();
    controller.use(scaled);
  };
  const joined = new Promise<void>((resolve) => {
    // It fails only if the X server has gone again, and then another session follows.
    const onSession = (): void => void join().then(resolve, () => {});
    desktop.on("session", onSession);
    if (desktop.session) onSession();
  });
  await Promise.race([joined, delay(START_WAIT_MS)]);
  return controller;
}

const density = pipe(number(), gtValue(0), toMinValue(1 as number), toMaxValue(MOST_SCALE as number));

export const channel: Channel<Report, Ability, ScaleController> = {
  receives: {
    scaleReport: { needs: "control", fields: { claim: optional(object({ density, canResize: boolean() })) } },
  },
  sends: { scaleAbility: { needs: "control", isState: true } },
  open(page, controller) {
    controller.admit(page);
    return { scaleReport: ({ claim }) => controller.report(page, claim), onClose: () => controller.leave(page) };
  },
};
