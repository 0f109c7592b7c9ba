import { addSection, toast, webData } from "../api.ts";
import { startLinks } from "./links.ts";
import { SoundOff } from "./sound-off.tsx";
import { addFileManager, addTerminal } from "./tools.ts";

const reportFailure = (): unknown => toast("A part of the page could not be loaded. Reload it.", { kind: "error" });

/** A feature's code is fetched only if the feature is on, and a tool's only once it is used. */
export function startFeatures(): void {
  const { audioSupport, fileManager, terminal, notificationSupport, openLinks } = webData();
  if (audioSupport) import("./sound.tsx").then(({ startSound }) => startSound(), reportFailure);
  else addSection(SoundOff);
  if (notificationSupport) import("./notifications.tsx").then((code) => code.startNotifications()).catch(reportFailure);
  if (fileManager) addFileManager(reportFailure);
  if (terminal) addTerminal(reportFailure);
  if (openLinks) startLinks();
}
