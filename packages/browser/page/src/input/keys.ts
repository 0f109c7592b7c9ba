import { isMisreadByGtk, keysymOf } from "@baseimage-gui/protocol";

export const KEYSYMS = {
  BackSpace: 0xff08,
  Tab: 0xff09,
  Return: 0xff0d,
  Escape: 0xff1b,
  Left: 0xff51,
  Up: 0xff52,
  Right: 0xff53,
  Down: 0xff54,
  Insert: 0xff63,
  NumLock: 0xff7f,
  Shift: 0xffe1,
  Control: 0xffe3,
  CapsLock: 0xffe5,
  Alt: 0xffe9,
  Super: 0xffeb,
};

export type Key = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "shiftKey" | "altKey" | "metaKey">;

const COMPOSING = 229;
const NAMED_KEY = /^[A-Z][A-Za-z\d]+$/;

/** Such a key means nothing yet. What comes of it arrives as text. */
export function leadsToText({ key = "", keyCode, isComposing }: KeyboardEvent): boolean {
  if (isComposing || keyCode === COMPOSING || ["Dead", "Process", "Compose", "Unidentified"].includes(key)) return true;
  // The server has another way for those that GTK misreads.
  return key.length === 1 ? isMisreadByGtk(keysymOf(key)) : !NAMED_KEY.test(key);
}

export const isModifier = (key: string): boolean => /^(Control|Shift|Alt|AltGraph|Meta|CapsLock)$/.test(key);

/** What the US layout has on these keys, without Shift and with it. */
const US_PUNCTUATION: Record<string, string> = {
  ...{ Backquote: "`~", BracketLeft: "[{", BracketRight: "]}", Backslash: "\\|" },
  ...{ Semicolon: ";:", Quote: "'\"", Comma: ",<", Period: ".>", Slash: "/?" },
};

/** Ctrl+C is Ctrl+C on a Russian or Greek layout too. */
function inLatin({ key, code, shiftKey }: Key): string {
  if (!/^[^\p{Script=Latin}\p{ASCII}]$/u.test(key)) return key;
  const punctuation = /\p{L}/u.test(key) ? US_PUNCTUATION[code]?.[Number(shiftKey)] : undefined;
  return /^Key([A-Z])$/.exec(code)?.[1] ?? punctuation ?? key;
}

/** The key as a Linux application expects it. */
export function translate(event: Key, isApple: boolean, capsLock: boolean): Key {
  const { key, code, ctrlKey, shiftKey, altKey, metaKey } = event;
  const same = { key, code, ctrlKey, shiftKey, altKey, metaKey };
  // Cmd is Ctrl. Other keys keep `metaKey`, from which noVNC knows that macOS will not report their release.
  if (isApple && key === "Meta") return { ...same, key: "Control", code: "ControlRight", metaKey: false };
  // With Alt it could be AltGr, as Windows reports it.
  if (!(ctrlKey || (isApple && metaKey)) || altKey) return same;
  const latin = inLatin(same);
  if (!/^[a-z]$/i.test(latin)) return { ...same, key: latin };
  // The X server presses or lifts Shift to get the case that it is sent, and browsers on a Mac report any.
  return { ...same, key: shiftKey === capsLock ? latin.toLowerCase() : latin.toUpperCase() };
}

export function isCopy({ key, ctrlKey, shiftKey, altKey, metaKey }: Key, isApple: boolean): boolean {
  if (altKey) return false;
  if (key === "Insert" || key === "Delete") return key === "Insert" ? ctrlKey : shiftKey;
  return /^[cx]$/i.test(key) && (isApple ? metaKey : ctrlKey);
}

export function isPaste({ key, ctrlKey, shiftKey, altKey, metaKey }: Key, isApple: boolean): boolean {
  if (altKey) return false;
  return key === "Insert" ? shiftKey && !ctrlKey : key.toLowerCase() === "v" && (isApple ? metaKey : ctrlKey);
}

export const PANEL_SHORTCUT = "Ctrl+Alt+Shift+M";

export function opensPanel(event: KeyboardEvent): boolean {
  const { code, ctrlKey, altKey, shiftKey } = event;
  return code === "KeyM" && ctrlKey && altKey && shiftKey && !event.getModifierState("AltGraph");
}
