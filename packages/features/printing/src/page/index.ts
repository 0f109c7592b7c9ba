import { onAside, type PageFeature, reportLoadFailure } from "@baseimage-gui/page";
import type { ToPage } from "../protocol.ts";

/** The rest is fetched when the first job comes. One promise keeps the asides in their order. */
export const printing: PageFeature = () => {
  let loading: Promise<typeof import("./inbox.ts")> | undefined;
  onAside<ToPage>(["printJob", "printPiece", "printWithdrawn", "printRefused"], (aside, body, client) => {
    loading ??= import("./inbox.ts");
    loading.then(({ receive }) => receive(aside, body, client), reportLoadFailure);
  });
};
