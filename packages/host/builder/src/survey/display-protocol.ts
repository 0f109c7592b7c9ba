import type { Program } from "../programs/program.ts";
import { WrongChoice } from "./wrong-choice.ts";

const X_LIBRARY = /^lib(X11|xcb|Xt\.|Xaw|Xm\.|g[dt]k|adwaita|Qt\w+|SDL|glfw|glut|fltk|wx_|tk\d)/;
const X_PACKAGE = /^(libx11|libxcb|openjdk|wine|mono)/;

const librariesOf = (program: Program): string[] => [
  ...program.loads,
  ...(program.format === "elf" ? program.needed : []),
];

export const usesX = (program: Program): boolean => librariesOf(program).some((name) => X_LIBRARY.test(name));

/** Nothing of the application, or of what it installs, can open a window. */
export const isConsoleOnly = (programs: Program[], installs: string[]): boolean =>
  !programs.some(usesX) && !installs.some((name) => X_PACKAGE.test(name));

/** `programs` are all of the application's. Cairo brings X's libraries to any program, so packages prove little. */
export function checkUsesX(name: string, programs: Program[], installs: string[]): void {
  const speaksWayland = programs.some((program) => librariesOf(program).includes("libwayland-client.so.0"));
  const hasToolkit = installs.some((each) =>
    /^(libgtk|gtk\+?\d|libqt\dgui|qt\d-qtbase|libsdl|sdl\d|libglfw)/.test(each),
  );
  const needsLayerShell = programs.some((program) =>
    librariesOf(program).some((each) => /^libgtk\d?-layer-shell/.test(each)),
  );
  const linksX = programs.some((program) => librariesOf(program).some((each) => /^lib(X11|xcb)/.test(each)));
  if (linksX || !speaksWayland || ((hasToolkit || programs.some(usesX)) && !needsLayerShell)) return;
  throw new WrongChoice(
    `${name} is a program for Wayland alone, and these images have an X server.`,
    "Look for a build of it for X11, or for another program that does its job.",
  );
}
