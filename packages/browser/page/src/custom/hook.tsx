// What an image's own scripts may count on, as `window.desktop`. docs/packaging.md describes it.

import { type LucideIcon, Puzzle } from "lucide-preact";
import { addTool, closePanel, isConnected, toast, webData } from "../api.ts";
import { client } from "../connection/state.ts";
import { type } from "../input/typing.ts";
import { t } from "../languages/index.ts";
import { own } from "../languages/own-text.tsx";
import { runCustomScripts } from "./scripts.ts";

const pictureAt = (url: string) => (() => <img src={url} alt="" width={20} height={20} />) as unknown as LucideIcon;

function addButton({ label, icon, onClick }: { label: string; icon?: string; onClick(): void }): () => void {
  if (typeof label !== "string" || typeof onClick !== "function") {
    throw new TypeError("desktop.addButton needs { label, onClick }: a text and a function.");
  }
  return addTool({
    label,
    icon: icon ? pictureAt(icon) : Puzzle,
    isAlwaysEnabled: true,
    onClick() {
      closePanel();
      onClick();
    },
  });
}

function press(...keysyms: number[]): void {
  for (const keysym of keysyms) client.value?.sendKey(keysym, null, true);
  for (const keysym of [...keysyms].reverse()) client.value?.sendKey(keysym, null, false);
}

export function startCustomScripts(): Promise<void> {
  const desktop = {
    name: webData().applicationName,
    addButton,
    press,
    type: (text: string) => type({ backspaces: 0, text }),
    showMessage: (text: string) => toast(String(text)),
    onConnection: (listener: (isConnected: boolean) => void) => isConnected.subscribe(listener),
  };
  Object.assign(window, { desktop });
  return runCustomScripts((name) =>
    toast(t("The script {name} failed. The browser's console says why.", { name: own(name) }), { kind: "error" }),
  );
}
