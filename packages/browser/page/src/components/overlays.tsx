import { AppWindow } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { hasEnded } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { Sentence } from "../languages/own-text.tsx";
import { Panel } from "../panel/panel.tsx";
import { isOnRight, isOpen } from "../panel/state.ts";
import { badges } from "../slots.ts";
import { dialogPlace, mayShowDialogs, showDialogs, shownDialog, topDialog } from "./dialog-stack.ts";
import { keepFocus } from "./keep-focus.ts";
import { KeyboardButton } from "./special-keys.tsx";
import { Stack } from "./stack.tsx";
import { StatusView } from "./status.tsx";

/** The way back to a dialog that has made way for the status. */
function HiddenDialog(): JSX.Element | null {
  const dialog = topDialog.value;
  if (!dialog || shownDialog.value || !mayShowDialogs.value) return null;
  return (
    <div class="badge">
      <AppWindow size={16} />
      <span>
        <Sentence text={dialog.props.current.title} />
      </span>
      <button type="button" class="button" onClick={showDialogs}>
        {t("Show")}
      </button>
    </div>
  );
}

/** A click beside a dialog leaves the keyboard in it. */
function onBackdrop(event: Event): void {
  if (!(event.target as Element).closest(".dialog, .panel, .status")) keepFocus(event);
}

/** All that lies over the screen, each in its own cell of one grid: see styles/overlays.css. */
export function Overlays({ hasPanel, hasKeys }: { hasPanel: boolean; hasKeys: boolean }): JSX.Element {
  const centre = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => centre.current?.append(dialogPlace), []);
  const hasDialog = shownDialog.value !== undefined;
  const states = { right: isOnRight.value, "with-panel": hasPanel && isOpen.value, "with-dialog": hasDialog };
  const classes = Object.entries(states).flatMap(([name, isOn]) => (isOn ? [name] : []));
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: It only keeps the keyboard where it is.
    <div class={["overlays", ...classes].join(" ")} onMouseDown={onBackdrop}>
      {hasPanel && <Panel />}
      <div class="notices">
        {!hasEnded.value && <Stack />}
        <div class="badges" aria-live="polite">
          {badges.value.map(({ key, item: Badge }) => (
            <Badge key={key} />
          ))}
          <HiddenDialog />
        </div>
      </div>
      {/* After the notices, since Tab does not lead out of a terminal. */}
      <div ref={centre} class="centre">
        <StatusView />
      </div>
      {hasKeys && !hasDialog && <KeyboardButton isAlone />}
    </div>
  );
}
