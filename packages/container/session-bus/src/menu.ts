// A tray item's menu, by the com.canonical.dbusmenu interface.
import type { MenuEntry } from "@baseimage-gui/protocol";

const MOST_ENTRIES = 200;
const DEEPEST = 5;
export const LONGEST_LABEL = 200;

/** The answer to GetLayout, as plain values: an id, its properties and its children. Any program may have sent it. */
export function flattenMenu(layout: unknown): MenuEntry[] {
  const entries: MenuEntry[] = [];
  const childrenOf = (node: unknown): unknown[] => (Array.isArray(node) && Array.isArray(node[2]) ? node[2] : []);
  const add = (node: unknown, depth: number, isParentEnabled: boolean): void => {
    if (!Array.isArray(node) || entries.length >= MOST_ENTRIES || depth > DEEPEST) return;
    const [id, properties] = [node[0], Object(node[1])];
    if (!Number.isInteger(id) || properties.visible === false || properties.type === "separator") return;
    const isEnabled = isParentEnabled && properties.enabled !== false;
    // An underscore marks the key that chooses the entry, and two stand for one.
    const label = typeof properties.label === "string" ? properties.label.replace(/_(_?)/g, "$1") : "";
    const isChecked = properties["toggle-type"] ? properties["toggle-state"] === 1 : undefined;
    const children = childrenOf(node);
    if (label) {
      const canChoose = isEnabled && children.length === 0;
      entries.push({ id, label: label.slice(0, LONGEST_LABEL), depth, canChoose, isChecked });
    }
    for (const child of children) add(child, depth + 1, isEnabled);
  };
  for (const child of childrenOf(layout)) add(child, 0, true);
  return entries;
}
