import type { MenuEntry, TrayItem, TrayRequest } from "@baseimage-gui/protocol";
import { useSignal } from "@preact/signals";
import { Check, Ellipsis, PanelBottom } from "lucide-preact";
import type { JSX } from "preact";
import { companion, trayItems } from "../connection/state.ts";
import { focusScreen } from "../input/sink.ts";
import { closePanel } from "../panel/state.ts";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { IconButton } from "./icon-button.tsx";
import { toast } from "./toasts.tsx";

interface Props {
  /** Goes before each icon's name. */
  verb?: string;
}

function Item({ id, title, verb }: TrayItem & Props): JSX.Element {
  const menu = useSignal<MenuEntry[]>([]);
  // An icon's own title is often just its program's file name.
  const name = (trayItems.value.length > 1 && title) || webData().applicationName;
  const ask = async (action: TrayRequest["action"]): Promise<void> => {
    if (action === "menu" && menu.value.length > 0) {
      menu.value = [];
      return;
    }
    try {
      menu.value = (await companion.value?.ask({ type: "tray", item: id, action }))?.menu ?? [];
    } catch (error) {
      toast(`${name} did not answer: ${(error as Error).message}`, { kind: "error" });
    }
    if (menu.value.length > 0) return;
    closePanel();
    focusScreen();
  };
  return (
    <li>
      <button type="button" class="tray-icon" onClick={() => ask("activate")}>
        <PanelBottom size={16} />
        <bdi>{verb ? `${verb} ${name}` : name}</bdi>
      </button>
      <IconButton label={`Menu of ${name}`} icon={Ellipsis} onClick={() => ask("menu")} />
      {menu.value.map(({ id: entry, label, depth, canChoose, isChecked }) => (
        <button
          key={entry}
          type="button"
          class="tray-entry"
          style={{ "--depth": depth }}
          disabled={!canChoose}
          aria-pressed={isChecked}
          onClick={() => ask(entry)}
        >
          <bdi>{label}</bdi>
          {isChecked && <Check size={16} />}
        </button>
      ))}
    </li>
  );
}

/** The icons that programs have put in the tray. A click here is a click on the icon. */
export function Tray({ verb }: Props): JSX.Element | null {
  if (trayItems.value.length === 0 || preferences.viewOnly.value) return null;
  return (
    <ul class="tray" aria-label="Tray">
      {trayItems.value.map((item) => (
        <Item key={item.id} {...item} verb={verb} />
      ))}
    </ul>
  );
}
