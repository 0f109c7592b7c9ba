import { pages } from "@baseimage-gui/web";
import type { Offer } from "../protocol.ts";

/** Video has no route of its own: it travels with the screen. The rest is loaded once something moves. */
export async function routes(): Promise<void> {
  pages.on("page", (pacer) =>
    pacer.once("motion", async () => {
      let isOpen = true;
      pacer.once("close", () => {
        isOpen = false;
      });
      const { encoderManager } = await import("./encoder-manager.ts");
      if (!isOpen) return;
      encoderManager.admit(pacer);
      pacer.sendMessage<Offer>({ type: "videoOffer" });
    }),
  );
}
