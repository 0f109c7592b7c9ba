import { existsSync } from "node:fs";
import type { DesktopContext } from "../context.ts";

/** Some of these refuse to start beside another tray. */
const TRAYS = "stalonetray trayer tint2 xfce4-panel lxpanel lxqt-panel fbpanel mate-panel polybar".split(" ");

/** An image that brings a tray of its own keeps it. */
export const wantsTray = ({ settings }: DesktopContext): boolean =>
  settings.SYSTEM_TRAY && !TRAYS.some((name) => existsSync(`/usr/bin/${name}`));
