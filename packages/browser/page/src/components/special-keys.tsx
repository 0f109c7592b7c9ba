import { ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Keyboard } from "lucide-preact";
import type { JSX } from "preact";
import { client } from "../connection/state.ts";
import { hasTouch } from "../device.ts";
import { KEYSYMS } from "../input/keys.ts";
import { showsKeyboard, toggleKeyboard } from "../input/sink.ts";
import { latched, press, toggleLatch } from "../input/typing.ts";
import { t } from "../languages/index.ts";
import { showsKeys } from "../panel/state.ts";
import { IconButton } from "./icon-button.tsx";
import { keepFocus } from "./keep-focus.ts";

const MODIFIERS = { Ctrl: KEYSYMS.Control, Alt: KEYSYMS.Alt, Super: KEYSYMS.Super };
const KEYS = { Tab: KEYSYMS.Tab, Esc: KEYSYMS.Escape };
const ARROWS = [
  ["Left", t("Left"), ArrowLeft],
  ["Up", t("Up"), ArrowUp],
  ["Down", t("Down"), ArrowDown],
  ["Right", t("Right"), ArrowRight],
] as const;

function Cap({ label, pressed, onClick }: { label: string; pressed?: boolean; onClick(): void }): JSX.Element {
  return (
    <button type="button" class="button" translate={false} aria-pressed={pressed} onClick={onClick}>
      {label}
    </button>
  );
}

const showsRow = (): boolean => showsKeys.value || showsKeyboard.value;

/** For the on-screen keyboard. It is in the row of special keys, and stands alone while that is hidden. */
export function KeyboardButton({ isAlone = false }): JSX.Element | null {
  if (!hasTouch || isAlone === showsRow()) return null;
  return (
    <div class="keyboard-button">
      <IconButton label={t("Keyboard")} icon={Keyboard} pressed={showsKeyboard.value} onClick={toggleKeyboard} />
    </div>
  );
}

/** The keys that a phone lacks or a system keeps for itself. */
export function SpecialKeys(): JSX.Element | null {
  if (!showsRow()) return null;
  return (
    <div class="keys" role="toolbar" aria-label={t("Special keys")} onMouseDown={keepFocus}>
      <div class="caps">
        {Object.entries(MODIFIERS).map(([label, keysym]) => (
          <Cap key={label} label={label} pressed={latched.value.includes(keysym)} onClick={() => toggleLatch(keysym)} />
        ))}
        <div data-repeats>
          {Object.entries(KEYS).map(([label, keysym]) => (
            <Cap key={label} label={label} onClick={() => press(keysym)} />
          ))}
          {ARROWS.map(([name, label, icon]) => (
            <IconButton key={name} label={label} icon={icon} onClick={() => press(KEYSYMS[name])} />
          ))}
        </div>
        <Cap label="Ctrl-Alt-Del" onClick={() => client.value?.sendCtrlAltDel()} />
      </div>
      <KeyboardButton />
    </div>
  );
}
