import { expectCopy } from "../clipboard/authorship.ts";
import { type Content, fromTransfer } from "../clipboard/content.ts";
import { paste } from "../clipboard/paste-in.ts";
import { client, isConnected } from "../connection/state.ts";
import { isApple } from "../device.ts";
import { screen, viewport } from "../screen/elements.ts";
import { watchDelivery } from "./delivery.tsx";
import { isCopy, isModifier, isPaste, KEYSYMS, type Key, leadsToText, translate } from "./keys.ts";
import { inTurn } from "./order.ts";
import { guardAgainstReservedKeys } from "./reserved-keys.ts";
import { focusScreen, notePointer, showsKeyboard, sink } from "./sink.ts";
import { forgetText, startTextInput } from "./text-input.ts";
import { releaseLatches } from "./typing.ts";

/** The paste event follows its key at once, or not at all, as with an empty clipboard. */
const PASTE_EVENT_MS = 150;

/** By their codes, as they were passed on. */
const held = new Map<string, KeyboardEventInit>();
let onPasteEvent: ((content: Content | undefined) => void) | undefined;

/** noVNC listens on its canvas, and knows the keysyms and each system's quirks. */
function dispatch(type: "keydown" | "keyup", init: KeyboardEventInit): void {
  screen.querySelector("canvas")?.dispatchEvent(new KeyboardEvent(type, init));
}

function describe(event: KeyboardEvent, key: Key): KeyboardEventInit {
  return {
    ...key,
    location: event.location,
    modifierCapsLock: event.getModifierState("CapsLock"),
    modifierNumLock: event.getModifierState("NumLock"),
  };
}

function release(code: string): void {
  const init = held.get(code);
  if (init) inTurn(() => dispatch("keyup", init));
  held.delete(code);
}

const releaseAll = (): void => [...held.keys()].forEach(release);

function passOnAfterPaste(init: KeyboardEventInit): void {
  const content = new Promise<Content | undefined>((resolve) => {
    onPasteEvent = resolve;
    setTimeout(() => {
      if (onPasteEvent === resolve) onPasteEvent = undefined;
      resolve(undefined);
    }, PASTE_EVENT_MS);
  });
  paste(content, () => {
    dispatch("keydown", init);
    dispatch("keyup", init);
  });
}

function onKeyDown(event: KeyboardEvent): void {
  if (!isConnected.value || leadsToText(event)) return;
  const key = translate(event, isApple, event.getModifierState("CapsLock"));
  const init = describe(event, key);
  if (isCopy(key, isApple)) expectCopy();
  if (isPaste(key, isApple)) passOnAfterPaste(init);
  else {
    event.preventDefault();
    held.set(event.code, init);
    inTurn(() => dispatch("keydown", init));
  }
  if (isModifier(key.key)) return;
  releaseLatches();
  forgetText();
}

function pressShiftInsert(): void {
  client.value?.sendKey(KEYSYMS.Shift, null, true);
  client.value?.sendKey(KEYSYMS.Insert, null);
  client.value?.sendKey(KEYSYMS.Shift, null, false);
}

function onPaste(event: ClipboardEvent): void {
  event.preventDefault();
  const content = fromTransfer(event.clipboardData);
  if (onPasteEvent) onPasteEvent(content);
  else {
    // It came from the browser's menu or an on-screen keyboard. Terminals know Shift+Insert as well as editors do.
    paste(Promise.resolve(content), pressShiftInsert);
  }
  onPasteEvent = undefined;
}

export function startKeyboard(): void {
  startTextInput();
  watchDelivery();
  guardAgainstReservedKeys();
  sink.addEventListener("keydown", onKeyDown);
  sink.addEventListener("keyup", (event) => {
    // Firefox would show its menu bar.
    if (event.key === "Alt") event.preventDefault();
    release(event.code);
  });
  // An input method swallows the release of the keys that woke it.
  sink.addEventListener("compositionstart", releaseAll);
  sink.addEventListener("paste", onPaste);
  sink.addEventListener("blur", () => {
    releaseAll();
    showsKeyboard.value = false;
  });
  viewport.addEventListener("pointerdown", (event) => {
    notePointer(event);
    forgetText();
  });
  // A click beside the picture would take the focus away.
  viewport.addEventListener("mousedown", (event) => event.preventDefault());
  isConnected.subscribe((connected) => {
    if (connected && !document.activeElement?.closest(".panel, dialog")) focusScreen();
  });
}
