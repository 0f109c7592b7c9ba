// Which windows change their scale while they are open. No protocol says so, and a wrong yes makes a window tiny, so
// only toolkits that were seen to follow are recognised.
import type { Scales } from "../protocol.ts";

export interface Evidence {
  /** The text of /proc/PID/maps, which names the libraries that the window's program has loaded. */
  maps: string;
  /** Its variables and its arguments, each followed by a zero byte or a space. */
  environment: string;
  command: string;
  /** How many counters the window has in _NET_WM_SYNC_REQUEST_COUNTER. */
  counters: number;
}

const GTK = /\/libgtk-[34]\.so/;
const QT_6 = /\/libQt6XcbQpa\.so/;
const CHROMIUM = /\/chrome_100_percent\.pak/;
const FIREFOX = /\/libxul\.so/;
/** These load GTK for its looks or its windows, and keep a scale of their own. */
const OWN_SCALE = /\/(libjvm|libQt5Gui)\.so/;
const FIXED_GTK = /(^|\0)GDK_SCALE=[^\0]/;
const FIXED_QT = /(^|\0)(QT_ENABLE_HIGHDPI_SCALING=0|QT_(FONT_DPI|SCREEN_SCALE_FACTORS|USE_PHYSICAL_DPI)=[^\0])/;
/** GTK 3 and 4 have a second one for their frame clock. That tells their own windows from others in the program. */
const GTK_COUNTERS = 2;

export function scalesOf({ maps, environment, command, counters }: Evidence): Scales {
  if (OWN_SCALE.test(maps)) return "none";
  if (QT_6.test(maps)) return FIXED_QT.test(environment) ? "none" : "any";
  if (!GTK.test(maps) || FIXED_GTK.test(environment)) return "none";
  if (CHROMIUM.test(maps)) return command.includes("--force-device-scale-factor") ? "none" : "any";
  if (counters !== GTK_COUNTERS) return "none";
  return FIREFOX.test(maps) ? "any" : "whole";
}
