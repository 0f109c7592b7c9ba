import { boolean, oneOf } from "../kinds.ts";
import { whenOff } from "../protection.ts";
import type { Kind, SettingsTable } from "../setting.ts";

export const MOST_SCALE = 4;

/** Into the container, or out of it. */
export type ClipboardWay = "in" | "out";
export type ClipboardDirection = ClipboardWay | "both" | "none";

/** The scale at which the desktop starts. With "auto", a feature changes it later. */
export const startingScale = (scale: number | "auto"): number => (scale === "auto" ? 1 : scale);

const scale: Kind<number | "auto"> = {
  expects: "auto, or a number from 1 to 4, such as 1.5 or 2",
  parse(value) {
    if (value.toLowerCase() === "auto") return "auto";
    const [, digits = "", percent] = /^(\d+(?:[.,]\d+)?) ?(%)?$/.exec(value) ?? [];
    const number = Number(digits.replace(",", ".")) / (percent ? 100 : 1);
    return number >= 1 && number <= MOST_SCALE ? number : undefined;
  },
};

export const page = {
  DISPLAY_SCALE: {
    summary: "How much larger toolkits and window frames draw, for sharp pictures on dense displays.",
    kind: scale,
    fallback: "1",
  },
  WEB_HOST_CLIPBOARD_SYNC: {
    summary: "Let the page exchange the clipboard with the viewer's computer by itself.",
    kind: boolean,
    fallback: "1",
    protects: whenOff,
    strict: true,
  },
  CLIPBOARD_DIRECTION: {
    summary: "Which way the clipboard may travel, for every viewer and the API. `in` is into the container.",
    kind: oneOf("both", "in", "out", "none"),
    fallback: "both",
    protects: (rule) => rule !== "both",
    strict: true,
  },
  WEB_PANEL: { summary: "Show the page's own controls. Turn it off for a kiosk.", kind: boolean, fallback: "1" },
} satisfies SettingsTable;
