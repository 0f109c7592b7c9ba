import { type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { LucideIcon } from "lucide-preact";
import type { ComponentType } from "preact";

export interface Tool {
  label: string;
  icon: LucideIcon;
  onClick(): void;
  /** Makes it a toggle. */
  isPressed?: ReadonlySignal<boolean>;
  /** Others wait while a dialog is open and after the session's end, since most of them open a dialog. */
  isAlwaysEnabled?: boolean;
}

/** Something in a list on the page. The key keeps its state while its neighbours come and go. */
export type Slot<Item> = Signal<{ key: number; item: Item }[]>;

export const tools: Slot<Tool> = signal([]);
export const sections: Slot<ComponentType> = signal([]);
export const badges: Slot<ComponentType> = signal([]);
export const cards: Slot<ComponentType> = signal([]);
export const layers: Slot<ComponentType> = signal([]);

let lastKey = 0;

/** Returns the function that takes it out again. */
export function addTo<Item>(slot: Slot<Item>, item: Item): () => void {
  const key = ++lastKey;
  slot.value = [...slot.peek(), { key, item }];
  return () => {
    slot.value = slot.peek().filter((entry) => entry.key !== key);
  };
}
