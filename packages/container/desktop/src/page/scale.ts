// DISPLAY_SCALE, told to each toolkit in its own way. Xft.dpi would reach more of them, but GTK and Qt multiply it
// with their own factors.
import { readFileSync } from "node:fs";
import { writeFileAtomically } from "@baseimage-gui/files";
import { guiSettings, kinds, startingScale } from "@baseimage-gui/settings";
import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import type { DesktopService } from "../context.ts";

const RESOURCES = "/opt/base/etc/Xresources";
const SCALED_RESOURCES = "/tmp/.Xresources";

function whenScaled(value: (scale: number) => number): BuiltInVariable {
  return ({ DISPLAY_SCALE = "" }) => {
    const scale = startingScale(guiSettings.DISPLAY_SCALE.kind.parse(kinds.tidy(DISPLAY_SCALE)) ?? 1);
    return scale > 1 ? String(value(scale)) : undefined;
  };
}

export const scaleVariables: Record<string, BuiltInVariable> = {
  // GTK scales by whole numbers, and its text by the rest.
  GDK_SCALE: whenScaled(Math.floor),
  GDK_DPI_SCALE: whenScaled((scale) => scale / Math.floor(scale)),
  QT_SCALE_FACTOR: whenScaled((scale) => scale),
};

export const xrdb: DesktopService = ({ settings, user }) => {
  const scale = startingScale(settings.DISPLAY_SCALE);
  return {
    run: "/opt/base/bin/xrdb",
    params: ["-nocpp", "-merge", scale > 1 ? SCALED_RESOURCES : RESOURCES],
    repeatsAfter: "xvnc",
    prepare() {
      if (scale === 1) return;
      const xterm = `XTerm*faceName: monospace\nXTerm*faceSize: ${8 * scale}\n`;
      user.act(() => writeFileAtomically(SCALED_RESOURCES, `${readFileSync(RESOURCES, "utf8")}\n${xterm}`));
    },
  };
};
