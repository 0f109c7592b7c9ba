import { editBetween } from "./edits.ts";
import { draft, sink } from "./sink.ts";
import { type } from "./typing.ts";

/** An on-screen keyboard reports Backspace only by deleting something. Zero-width spaces are part of no word. */
const PADDING = "\u200b".repeat(64);
const LONGEST = 2000;

/** The part of the field that the application has already got. */
let sent = "";
let isComposing = false;

/** After a click or a key, the field's text no longer says what is before the application's cursor. */
export function forgetText(): void {
  if (isComposing || (sink.value === PADDING && sink.selectionStart === PADDING.length)) return;
  sink.value = PADDING;
  sink.setSelectionRange(PADDING.length, PADDING.length);
  sent = PADDING;
}

/**
 * Browsers disagree on the order and number of their input and composition events. The field's value is the one thing
 * that they agree on, and sending only its changes makes each character arrive once.
 */
function sendChanges(): void {
  if (isComposing) return;
  type(editBetween(sent, sink.value));
  sent = sink.value;
  // Not after every change: that would break off Korean, whose next syllable has begun by now.
  if (sent.length < PADDING.length / 2 || sent.length > LONGEST) forgetText();
}

export function startTextInput(): void {
  forgetText();
  sink.addEventListener("input", sendChanges);
  sink.addEventListener("compositionstart", () => {
    isComposing = true;
  });
  sink.addEventListener("compositionupdate", ({ data }) => {
    draft.value = data;
  });
  sink.addEventListener("compositionend", () => {
    isComposing = false;
    draft.value = "";
    sendChanges();
  });
  sink.addEventListener("drop", (event) => event.preventDefault());
}
