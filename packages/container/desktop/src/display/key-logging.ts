import type { Settings } from "@baseimage-gui/settings";
import type { Amendment } from "@baseimage-gui/supervisor";
import { withoutXvncOptions, xvncOption } from "./xvnc-options.ts";

/** From this level on, TigerVNC's writer VNCSConnST logs every key. */
const DEBUG_LEVEL = 100;

/** Its writer Input names keys at every level, errors included, so that one gets no target at all. */
function withoutKeyLogging(words: string[]): string[] {
  const wanted = xvncOption(words, "Log") ?? "*:stderr:30";
  const [, target] =
    wanted
      .split(",")
      .map((part) => part.split(":"))
      .findLast(([, , level]) => Number.parseInt(level ?? "", 10) >= DEBUG_LEVEL) ?? [];
  const parts = [wanted, "Input::0", ...(target ? [`VNCSConnST:${target}:30`] : [])];
  return [`-Log=${parts.join()}`, ...withoutXvncOptions(words, "Log")];
}

/** Nothing that is typed reaches a log, whatever level a packager or debug mode has chosen. */
export const keepKeysOutOfLog: Amendment<Settings> = (_, services) => {
  const xvnc = services.get("xvnc");
  if (xvnc) xvnc.params = withoutKeyLogging(xvnc.params);
};
