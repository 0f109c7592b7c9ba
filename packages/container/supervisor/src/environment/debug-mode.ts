import { headlessSettings, meaningOf } from "@baseimage-gui/settings";
import { Log } from "../log.ts";
import type { VariableStore } from "./variable-store.ts";

/** Debug mode begins as soon as its variable is set, since the start may fail before all the others are. */
export function noticeDebugMode({ environment }: VariableStore): void {
  Log.setDebugging(meaningOf(headlessSettings.CONTAINER_DEBUG, environment.CONTAINER_DEBUG) === true, false);
}
