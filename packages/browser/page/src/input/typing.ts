import { signal } from "@preact/signals";
import { client } from "../connection/state.ts";
import { noteLostKeys } from "./delivery.tsx";
import type { Edit } from "./edits.ts";
import { KEYSYMS } from "./keys.ts";

/** The modifiers that are held by a button instead of a finger, as keysyms. */
export const latched = signal<number[]>([]);
client.subscribe(() => {
  latched.value = [];
});

export function toggleLatch(keysym: number): void {
  const down = !latched.value.includes(keysym);
  latched.value = down ? [...latched.value, keysym] : latched.value.filter((held) => held !== keysym);
  client.value?.sendKey(keysym, null, down);
}

/** They last for one key. */
export const releaseLatches = (): void => latched.value.forEach(toggleLatch);

export function press(keysym: number): void {
  client.value?.sendKey(keysym, null);
  releaseLatches();
}

export function type({ backspaces, text }: Edit): void {
  if (!client.value && (backspaces > 0 || text)) noteLostKeys();
  for (let count = 0; count < backspaces; count++) press(KEYSYMS.BackSpace);
  const [first = ""] = latched.value.length > 0 ? text : "";
  if (first) {
    client.value?.type(first);
    releaseLatches();
  }
  if (text !== first) client.value?.type(text.slice(first.length));
}
