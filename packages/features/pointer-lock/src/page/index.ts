import {
  addTool,
  type ChannelClient,
  closePanel,
  flag,
  onMessage,
  type PageFeature,
  parameter,
  reportLoadFailure,
  t,
  viewOnly,
} from "@baseimage-gui/page";
import { Crosshair } from "lucide-preact";
import type { Offer } from "../protocol.ts";

/** noVNC covers its canvas during a press, so no `click` comes. A button that was held through Esc makes none here. */
function onClick(canvas: HTMLElement, listener: () => void): void {
  let wasPressed = false;
  canvas.addEventListener("mousedown", () => {
    wasPressed = true;
  });
  canvas.addEventListener("mouseup", ({ buttons }) => {
    if (buttons !== 0 || !wasPressed) return;
    wasPressed = false;
    listener();
  });
}

function offerCapture(client: ChannelClient): void {
  const capture = (): void => {
    closePanel();
    import("./capture.ts").then(({ capturePointer }) => capturePointer(client), reportLoadFailure);
  };
  let removeTool: (() => void) | undefined;
  const stopFollowing = viewOnly.subscribe((isViewOnly) => {
    removeTool?.();
    removeTool = isViewOnly ? undefined : addTool({ label: t("Capture pointer"), icon: Crosshair, onClick: capture });
  });
  client.addEventListener("disconnect", () => {
    stopFollowing();
    removeTool?.();
  });
  if (parameter("pointer_lock", flag)) onClick(client.canvas, () => viewOnly.value || capture());
}

export const pointerLock: PageFeature = () => {
  const hasMouse = matchMedia("not all and (pointer: coarse), (any-pointer: fine)").matches;
  if (!hasMouse || !("requestPointerLock" in Element.prototype)) return;
  onMessage<Offer>(["pointerOffer"], (_offer, _body, client) => offerCapture(client));
};
