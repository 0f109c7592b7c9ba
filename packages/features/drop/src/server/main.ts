import type { FileAccess } from "@baseimage-gui/file-manager/access";
import type { Settings } from "@baseimage-gui/settings";
import { type Channel, type ServerContext, wholeNumber } from "@baseimage-gui/web";
import { type Aim, type Drop, MOST_LIST_BYTES, type Offer } from "../protocol.ts";
import { Dropper } from "./dropper.ts";

export const start = ({ desktop, uses }: ServerContext<Settings, { fileManager: FileAccess }>): Dropper =>
  new Dropper(desktop, uses.fileManager as FileAccess);

const point = { x: wholeNumber(0, 0x7fff), y: wholeNumber(0, 0x7fff) };

/** No guest has the file manager, so none may drop. */
export const channel: Channel<Aim | Drop, Offer, Dropper> = {
  receives: {
    dropAim: { needs: "owner", fields: point, input: "AcceptPointerEvents" },
    drop: { needs: "owner", fields: { ...point, window: wholeNumber(0, 2 ** 32 - 1) }, bodyLimit: 2 * MOST_LIST_BYTES },
  },
  sends: { dropOffer: { needs: "owner" } },
  open(page, dropper) {
    page.send({ type: "dropOffer" });
    return { dropAim: (aim) => dropper.aim(aim), drop: (drop, paths) => dropper.drop(drop, paths, page) };
  },
};
