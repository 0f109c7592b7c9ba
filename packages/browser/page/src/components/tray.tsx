import type { DesktopAnswer, MenuEntry, TrayItem, TrayRequest } from "@baseimage-gui/protocol";
import { useSignal } from "@preact/signals";
import { Check, Ellipsis, PanelBottom } from "lucide-preact";
import type { JSX } from "preact";
import { channel, trayItems } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { closePanel } from "../panel/state.ts";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { restoreFocus } from "./focus.ts";
import { IconButton } from "./icon-button.tsx";
import { toast } from "./toasts.tsx";

interface Props {
  /** Makes the label of an icon from its name. */
  describe(name: string): string;
}

function Item({ id, title, describe }: TrayItem & Props): JSX.Element {
  const menu = useSignal<MenuEntry[]>([]);
  // An icon's own title is often just its program's file name.
  const name = (trayItems.value.length > 1 && title) || webData().applicationName;
  const ask = async (action: TrayRequest["action"]): Promise<void> => {
    if (action === "menu" && menu.value.length > 0) {
      menu.value = [];
      return;
    }
    try {
      menu.value =
        (await channel.value?.ask<DesktopAnswer, TrayRequest>({ type: "tray", item: id, action }))?.menu ?? [];
    } catch (error) {
      toast(t("{name} did not answer: {reason}", { name: own(name), reason: (error as Error).message }), {
        kind: "error",
      });
    }
    if (menu.value.length > 0) return;
    closePanel();
    restoreFocus();
  };
  return (
    <li>
      <button type="button" class="tray-icon" onClick={() => ask("activate")}>
        <PanelBottom size={16} />
        <bdi>
          <Sentence text={describe(own(name))} />
        </bdi>
      </button>
      <IconButton label={t("Menu of {name}", { name })} icon={Ellipsis} onClick={() => ask("menu")} />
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
          <bdi translate={false}>{label}</bdi>
          {isChecked && <Check size={16} />}
        </button>
      ))}
    </li>
  );
}

/** The icons that programs have put in the tray. A click here is a click on the icon. */
export function Tray({ describe }: Props): JSX.Element | null {
  if (trayItems.value.length === 0 || preferences.viewOnly.value) return null;
  return (
    <ul class="tray" aria-label={t("Tray")}>
      {trayItems.value.map((item) => (
        <Item key={item.id} {...item} describe={describe} />
      ))}
    </ul>
  );
}
