import { readFileSync } from "node:fs";
import { scaleFonts, themeFiles } from "@baseimage-gui/desktop/frames";
import { errorMessage } from "@baseimage-gui/errors";
import { writeFileAtomically } from "@baseimage-gui/files";
import { warnSparingly } from "@baseimage-gui/web";
import type { Connection } from "@baseimage-gui/x-client/connection";
import { UNSCALED_FRAMES_FILE, type UnscaledFrames } from "../unscaled-frames.ts";

const RECONFIGURE = 1;

/** Returns whether the file was different. */
function update(path: string, content: string): boolean {
  if (readFileSync(path, "utf8") === content) return false;
  writeFileAtomically(path, content);
  return true;
}

/** Openbox reads no XSETTINGS, so its files are written again. */
export async function scaleFrames(x: Connection, scale: number): Promise<void> {
  await x.learnAtoms("_OB_CONTROL");
  try {
    const frames: UnscaledFrames = JSON.parse(readFileSync(UNSCALED_FRAMES_FILE, "utf8"));
    const theme = frames.themerc ? Object.entries(themeFiles(frames.themerc, scale)) : [];
    const changes = [
      update(frames.configurationFile, scaleFonts(frames.configuration, scale)),
      ...theme.map(([name, content]) => update(`${frames.themeFolder}/${name}`, content)),
    ];
    if (changes.includes(true)) x.askWindowManager(x.root, "_OB_CONTROL", [RECONFIGURE]);
  } catch (error) {
    warnSparingly("frames", `The window frames keep their size, because of this: ${errorMessage(error)}`);
  }
}
