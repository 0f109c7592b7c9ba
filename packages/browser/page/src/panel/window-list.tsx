import { AppWindow } from "lucide-preact";
import type { JSX } from "preact";
import { toast } from "../components/toasts.tsx";
import { channel, windows } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { closePanel } from "./state.ts";

function activate(window: number): void {
  channel.value?.ask({ type: "activate", window }).catch(({ message }) => toast(message, { kind: "error" }));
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
