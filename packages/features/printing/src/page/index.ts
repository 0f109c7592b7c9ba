import { onMessage, type PageFeature, reportLoadFailure } from "@baseimage-gui/page";
import type { ToPage } from "../protocol.ts";

/** The rest is fetched when the first job comes. One promise keeps the messages in their order. */
export const printing: PageFeature = () => {
  let loading: Promise<typeof import("./receiver.ts") | undefined> | undefined;
  onMessage<ToPage>(["printJobs", "printPiece", "printSettled", "printRefused"], (message, body, client) => {
    if (!loading && message.type === "printJobs" && message.jobs.length === 0) return;
    loading ??= import("./receiver.ts").catch(() => void reportLoadFailure());
    void loading.then((receiver) => receiver?.receive(message, body, client));
  });
};
