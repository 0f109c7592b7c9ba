import { onMessage, type PageFeature, reportLoadFailure } from "@baseimage-gui/page";
import type { ToPage } from "../protocol.ts";

/** The rest is fetched when the first job comes. One promise keeps the messages in their order. */
export const printing: PageFeature = () => {
  let loading: Promise<typeof import("./inbox.ts")> | undefined;
  onMessage<ToPage>(["printJob", "printPiece", "printWithdrawn", "printRefused"], (message, body, client) => {
    loading ??= import("./inbox.ts");
    loading.then(({ receive }) => receive(message, body, client), reportLoadFailure);
  });
};
