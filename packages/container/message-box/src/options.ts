import { parseArgs } from "node:util";
import { ExplainedError, quote } from "@baseimage-gui/errors";

/** yad's exit codes. */
export const TIMED_OUT = 70;
export const CLOSED = 252;
export const FAILED = 255;

const TEXT_LENGTH = 4000;
const LABEL_LENGTH = 60;
const BUTTON_LIMIT = 8;

interface Button {
  label: string;
  status: number;
}

export interface Options {
  title: string;
  text: string;
  isMarkup: boolean;
  image: string;
  width: number;
  /** In seconds; 0 for none. */
  timeout: number;
  buttons: Button[];
  closesOnEscape: boolean;
}

const USED_VALUES = ["title", "text", "image", "width", "timeout", "button"];
const USED_FLAGS = ["no-markup", "no-buttons", "no-escape"];
// These only change the look, so the message is whole without them.
const IGNORED_VALUES = `window-icon height borders geometry posx posy text-align text-width buttons-layout
  timeout-indicator class name icon-theme`.split(/\s+/);
const IGNORED_FLAGS = `center mouse on-top fixed sticky image-on-top undecorated skip-taskbar selectable-labels wrap
  splash no-focus`.split(/\s+/);

function unsupported(what: string): ExplainedError {
  const fix = "Use the command yad.";
  const consequence = "message-box shows only a title, a text and buttons.";
  return new ExplainedError({ what, consequence, fix }, FAILED);
}

const shorten = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length)}…` : text);

/** `LABEL[!ICON[!TOOLTIP]][:STATUS]`. Without a status, a button has its position. */
function parseButton(text: string, position: number): Button {
  const [, description = text, status = String(position)] = /^([^:]*):(.*)$/s.exec(text) ?? [];
  if (!/^\d{1,3}$/.test(status)) throw unsupported(`The button ${quote(text)} runs a command.`);
  const [name = "", icon = ""] = description.split("!");
  const stock = /^(?:gtk|yad)-(.)(.*)$/.exec(name || icon);
  const label = stock ? `${stock[1]?.toUpperCase()}${stock[2]}`.replace(/^Ok$/, "OK") : name.replace(/_(.)/g, "$1");
  return { label: shorten(label, LABEL_LENGTH), status: Number(status) };
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

export function parseOptions(args: string[]): Options {
  const valued = [...USED_VALUES, ...IGNORED_VALUES];
  const options = Object.fromEntries(valued.map((name) => [name, { type: "string" as const }]));
  const given = new Map<string, string[]>();
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option") continue;
    if (![...valued, ...USED_FLAGS, ...IGNORED_FLAGS].includes(token.name)) {
      throw unsupported(`The option ${quote(token.rawName)} is not available.`);
    }
    given.set(token.name, [...(given.get(token.name) ?? []), token.value ?? ""]);
  }
  const last = (name: string): string | undefined => given.get(name)?.at(-1);
  const number = (name: string): number => {
    const text = last(name) ?? "0";
    if (/^-?\d{1,6}$/.test(text)) return Math.max(0, Number(text));
    const what = `--${name} is ${quote(text)}.`;
    throw new ExplainedError({ what, consequence: "Nothing is shown.", fix: "Give a whole number." }, FAILED);
  };
  const buttons = given.has("no-buttons") ? [] : (given.get("button") ?? ["Cancel:1", "OK:0"]);
  if (buttons.length > BUTTON_LIMIT) throw unsupported(`There are more than ${BUTTON_LIMIT} buttons.`);
  const text = (last("text") ?? "").replace(/\\(.)/gs, (_, letter) => ESCAPES[letter] ?? letter);
  return {
    title: shorten(last("title") ?? "YAD", TEXT_LENGTH),
    text: shorten(text, TEXT_LENGTH),
    isMarkup: !given.has("no-markup"),
    image: last("image") ?? "",
    width: number("width"),
    timeout: number("timeout"),
    buttons: buttons.map(parseButton),
    closesOnEscape: !given.has("no-escape"),
  };
}
