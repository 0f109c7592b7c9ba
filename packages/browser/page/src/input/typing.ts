import { BORROWED_AT_ONCE, partsToType } from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";
import { channel, client } from "../connection/state.ts";
import type { Edit } from "./edits.ts";
import { KEYSYMS } from "./keys.ts";

type Step = () => unknown;

const steps: Step[] = [];
/** The keysyms that were last given keys, and so still have them. */
let borrowed: number[] = [];

/** Input reaches the application in the order in which it was made, also when some of it has to wait. */
export function inTurn(step: Step): void {
  if (steps.push(step) === 1) void runSteps();
}

async function runSteps(): Promise<void> {
  for (; steps[0]; steps.shift()) {
    try {
      const result = steps[0]();
      if (result instanceof Promise) await result;
    } catch (error) {
      console.warn(error);
    }
  }
}

/** The modifiers that are held by a button instead of a finger, as keysyms. */
export const latched = signal<number[]>([]);
client.subscribe(() => {
  latched.value = [];
  borrowed = [];
});

export function toggleLatch(keysym: number): void {
  const down = !latched.value.includes(keysym);
  latched.value = down ? [...latched.value, keysym] : latched.value.filter((held) => held !== keysym);
  inTurn(() => client.value?.sendKey(keysym, null, down));
}

/** They last for one key. */
export const releaseLatches = (): void => latched.value.forEach(toggleLatch);

export function press(keysym: number): void {
  inTurn(() => client.value?.sendKey(keysym, null));
  releaseLatches();
}

export function letApplicationCatchUp(): void {
  inTurn(() => channel.value?.ask({ type: "settle" }));
}

/** What is typed next waits until the application knows a key for each of these. */
export function borrowKeys(keysyms: number[]): void {
  if (keysyms.every((keysym) => borrowed.includes(keysym))) return;
  borrowed = [...new Set([...keysyms, ...borrowed])].slice(0, BORROWED_AT_ONCE);
  inTurn(() => channel.value?.ask({ type: "lendKeys", keysyms }));
}

export function type({ backspaces, text }: Edit): void {
  for (let count = 0; count < backspaces; count++) press(KEYSYMS.BackSpace);
  for (const { keysyms, borrowers } of partsToType(text)) {
    borrowKeys(borrowers);
    keysyms.forEach(press);
  }
}
