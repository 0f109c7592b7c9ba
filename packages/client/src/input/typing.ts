import { BORROWED_AT_ONCE, keysymOf } from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";
import { client, companion } from "../connection/state.ts";
import type { Edit } from "./edits.ts";
import { KEYSYMS } from "./keys.ts";

type Step = () => unknown;

const steps: Step[] = [];
let borrowed = 0;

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
  borrowed = 0;
  inTurn(() => companion.value?.ask({ type: "settle" }));
}

export function type({ backspaces, text }: Edit): void {
  for (let count = 0; count < backspaces; count++) press(KEYSYMS.BackSpace);
  for (const character of text) {
    if (character > "~" && borrowed >= BORROWED_AT_ONCE) letApplicationCatchUp();
    if (character > "~") borrowed++;
    press(keysymOf(character));
  }
}
