import { boolean, integer, listOf, port, word } from "../kinds.ts";
import { whenClosed, whenOn } from "../protection.ts";
import type { SettingsTable } from "../setting.ts";

const pixels = integer(32, 16_384);

export const desktop = {
  DISPLAY_WIDTH: {
    summary: "The screen's width in pixels, until a viewer resizes it.",
    kind: pixels,
    fallback: "1920",
  },
  DISPLAY_HEIGHT: {
    summary: "The screen's height in pixels, until a viewer resizes it.",
    kind: pixels,
    fallback: "1080",
  },
  DARK_MODE: { summary: "Dark pages, window frames and toolkit themes.", kind: boolean, fallback: "0" },
  SYSTEM_TRAY: {
    summary: "Give the application a tray for its icon. Without one, most programs quit instead of hiding.",
    kind: boolean,
    fallback: "1",
  },
  WEB_LISTENING_PORT: {
    summary: "The web server's port.",
    kind: port,
    fallback: "5800",
    protects: whenClosed,
    strict: true,
  },
  VNC_LISTENING_PORT: {
    summary: "The port for VNC clients.",
    kind: port,
    fallback: "5900",
    protects: whenClosed,
    strict: true,
  },
  WEB_LOCALHOST_ONLY: {
    summary: "Accept browsers on 127.0.0.1 and ::1 only.",
    kind: boolean,
    fallback: "0",
    protects: whenOn,
    strict: true,
  },
  VNC_LOCALHOST_ONLY: {
    summary: "Accept VNC clients on 127.0.0.1 and ::1 only.",
    kind: boolean,
    fallback: "0",
    protects: whenOn,
    strict: true,
  },
  ENABLE_CJK_FONT: {
    summary: "Install a font for Chinese, Japanese and Korean at start. Needs root.",
    kind: boolean,
    fallback: "0",
  },
  DISABLE_GLX: { summary: "Run the X server without OpenGL's GLX extension.", kind: boolean, fallback: "0" },
  XVNC_SERVER_CUSTOM_PARAMS: {
    summary: "Further arguments for the X server. There is no quoting.",
    kind: listOf(word, "spaces"),
    fallback: "",
  },
} satisfies SettingsTable;
