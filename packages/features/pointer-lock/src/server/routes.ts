import { pages } from "@baseimage-gui/web";
import type { Offer } from "../protocol.ts";
import { Mouse } from "./mouse.ts";
import { xTestDevice } from "./x-test.ts";

/** The pointer has no route of its own: it travels with the screen. */
export async function routes(): Promise<void> {
  pages.on("page", (pacer, { link }) => {
    if (link?.access === "view") return;
    const mouse = new Mouse(xTestDevice);
    pacer.on("message", (message) => message.type === "pointerStep" && mouse.step(message));
    pacer.once("close", () => mouse.unplug());
    pacer.sendMessage<Offer>({ type: "pointerOffer" });
  });
}
