import { signal } from "@preact/signals";
import { isHandheld } from "../device.ts";

/**
 * The invisible text field that has the focus while the user works in the application. A canvas would get no
 * composed text, no paste event and no on-screen keyboard.
 */
export const sink = document.createElement("textarea");
for (const [name, value] of Object.entries({
  class: "sink",
  autocapitalize: "off",
  autocomplete: "off",
  autocorrect: "off",
  spellcheck: "false",
  translate: "no",
  inputmode: isHandheld ? "none" : "text",
})) {
  sink.setAttribute(name, value);
}

/** What the input method is composing. The application gets it only once it is committed. */
export const draft = signal("");
/** Where the user last clicked, which is the best guess at where the text goes. */
export const caret = signal({ x: 24, y: 24 });
export const showsKeyboard = signal(false);

/** Gives the keyboard back to the application. */
export function focusScreen(): void {
  sink.focus({ preventScroll: true });
}

/** A touch must not bring up the on-screen keyboard by itself, while a mouse's user needs the input method. */
export function notePointer({ pointerType, clientX, clientY }: PointerEvent): void {
  if (!showsKeyboard.value) sink.inputMode = pointerType === "mouse" ? "text" : "none";
  caret.value = { x: clientX, y: clientY };
  focusScreen();
}

export function toggleKeyboard(): void {
  const show = !showsKeyboard.value;
  // The browser looks at the input mode when the focus arrives.
  sink.blur();
  sink.inputMode = show ? "text" : "none";
  showsKeyboard.value = show;
  focusScreen();
}
