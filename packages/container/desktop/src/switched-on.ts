import { type Settings, startingScale } from "@baseimage-gui/settings";
import type { SwitchedOn } from "@baseimage-gui/supervisor";

/** What the start's summary says about the session. */
export const sessionOptions: SwitchedOn<Settings>[] = [
  ({ settings }) => (settings.DARK_MODE ? "dark mode" : undefined),
  ({ settings }) => (startingScale(settings.DISPLAY_SCALE) > 1 ? `scale ${settings.DISPLAY_SCALE}` : undefined),
  ({ settings }) => (settings.APP_START_ON_CONNECT ? "start with the first viewer" : undefined),
  ({ settings }) => (settings.APP_IDLE_STOP > 0 ? `sleep after ${settings.APP_IDLE_STOP} s unwatched` : undefined),
];
