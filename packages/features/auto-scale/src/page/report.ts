import { type ChannelClient, client, wantsSize } from "@baseimage-gui/page";
import { effect } from "@preact/signals";
import type { Report } from "../protocol.ts";

let reporting: { to: ChannelClient; stop(): void } | undefined;

/** Tells the server at what density this page has sized the screen, for as long as this connection lasts. */
export function reportTo(connection: ChannelClient): void {
  if (reporting?.to === connection) return;
  reporting?.stop();
  const stop = effect(() => {
    const rfb = client.value;
    if (rfb !== connection) return;
    const claim = rfb.hasSize.value ? { density: rfb.askedDensity.value, canResize: wantsSize.value } : undefined;
    rfb.sendMessage<Report>({ type: "scaleReport", claim });
  });
  reporting = { to: connection, stop };
}
