import { AppWindow } from "lucide-preact";
import type { JSX } from "preact";
import { channel, windows } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { closePanel } from "./state.ts";

function activate(window: number): void {
  // If the window has just gone, the list is about to show that.
  channel.value?.ask({ type: "activate", window }).catch(() => {});
  closePanel();
}

export function WindowList(): JSX.Element | null {
  const list = windows.value ?? [];
  if (list.length < 2 || preferences.viewOnly.value) return null;
  return (
    <nav class="windows" aria-label={t("Windows")}>
      {list.map(({ id, title, isActive }) => (
        <button
          key={id}
          type="button"
          aria-current={isActive}
          title={title}
          translate={false}
          onClick={() => activate(id)}
        >
          <AppWindow size={16} />
          <bdi>{title || t("Untitled")}</bdi>
        </button>
      ))}
    </nav>
  );
}
