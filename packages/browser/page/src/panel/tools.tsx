import { Command, Hand, Maximize } from "lucide-preact";
import type { JSX } from "preact";
import { mayShowDialogs, topDialog } from "../components/dialog-stack.ts";
import { isHandheld } from "../device.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { isClipping, isDragging } from "../screen/fit.ts";
import { canGoFullscreen, isFullscreen, toggleFullscreen } from "../screen/fullscreen.ts";
import { isMagnified } from "../screen/magnifier.ts";
import { type Tool, tools } from "../slots.ts";
import { closePanel, showsKeys } from "./state.ts";

const flip = (choice: { value: boolean }) => (): void => {
  choice.value = !choice.value;
  closePanel();
};

const fullscreen: Tool = {
  label: t("Full screen"),
  icon: Maximize,
  isPressed: isFullscreen,
  isAlwaysEnabled: true,
  onClick() {
    void toggleFullscreen();
    closePanel();
  },
};
const keys: Tool = { label: t("Special keys"), icon: Command, isPressed: showsKeys, onClick: flip(showsKeys) };
const drag: Tool = { label: t("Drag view"), icon: Hand, isPressed: isDragging, onClick: flip(isDragging) };

export function Tools(): JSX.Element {
  const mayDrag = isClipping.value || (isHandheld && isMagnified.value && !preferences.viewOnly.value);
  const own = [canGoFullscreen && fullscreen, !preferences.viewOnly.value && keys, mayDrag && drag];
  const all = [...own.filter((tool) => tool !== false), ...tools.value.map(({ item }) => item)];
  const isBlocked = topDialog.value !== undefined || !mayShowDialogs.value;
  return (
    <div class="tools">
      {all.map(({ label, icon: Icon, isPressed, isAlwaysEnabled, onClick }) => (
        <button
          key={label}
          type="button"
          class="tool"
          disabled={isBlocked && !isAlwaysEnabled}
          aria-pressed={isPressed?.value}
          onClick={() => onClick()}
        >
          <Icon size={20} strokeWidth={1.75} />
          {label}
        </button>
      ))}
    </div>
  );
}
