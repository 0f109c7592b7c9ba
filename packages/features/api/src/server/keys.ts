import { keysymOf } from "@baseimage-gui/protocol";
import { keysyms } from "@baseimage-gui/session/session";

/** What people and browsers call keys, by X's names. */
const ALIASES = new Map(
  Object.entries({
    ...{ ctrl: "Control_L", control: "Control_L", shift: "Shift_L", alt: "Alt_L", super: "Super_L", meta: "Super_L" },
    ...{ enter: "Return", esc: "Escape", del: "Delete", pageup: "Prior", pagedown: "Next" },
    ...{ arrowleft: "Left", arrowright: "Right", arrowup: "Up", arrowdown: "Down" },
  }),
);

function keysymNamed(name: string): number | undefined {
  if ([...name].length === 1) return /\p{Cc}|\p{Cs}/u.test(name) ? undefined : keysymOf(name);
  const table = keysyms();
  const wanted = `XK_${ALIASES.get(name.toLowerCase()) ?? name}`;
  return (table[wanted] ?? Object.entries(table).find(([known]) => known.toLowerCase() === wanted.toLowerCase())?.[1])
    ?.code;
}

/** The keysyms of a combination such as "ctrl+shift+t" or "ctrl++". Undefined if a name is unknown. */
export function parseCombination(text: string): number[] | undefined {
  const names = text.split(/(?<!^|\+)\+/).map((name) => name.trim() || name);
  // In "Ctrl+S", the capital is only how it is written.
  const found = names.map((name) => keysymNamed(names.length > 1 && /^[A-Z]$/.test(name) ? name.toLowerCase() : name));
  return found.includes(undefined) ? undefined : (found as number[]);
}
