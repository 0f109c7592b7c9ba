import { ChevronRight } from "lucide-preact";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { keepFocus } from "../components/keep-focus.ts";
import { PANEL_SHORTCUT } from "../input/keys.ts";
import { t } from "../languages/index.ts";
import { handleHeight, isOnRight, openPanel } from "./state.ts";

const DRAG_PIXELS = 6;

/** The one control that is always there. It can be dragged out of the application's way, to either edge. */
export function Handle(): JSX.Element {
  const press = useRef({ x: 0, y: 0, hasMoved: false });
  const onPointerDown = (event: PointerEvent): void => {
    press.current = { x: event.clientX, y: event.clientY, hasMoved: false };
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
  };
  const onPointerMove = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    if (!(currentTarget as Element).hasPointerCapture(pointerId)) return;
    press.current.hasMoved ||= Math.hypot(clientX - press.current.x, clientY - press.current.y) > DRAG_PIXELS;
    if (!press.current.hasMoved) return;
    isOnRight.value = clientX > innerWidth / 2;
    handleHeight.value = Math.round((100 * clientY) / innerHeight) / 100;
  };
  const onClick = ({ detail }: MouseEvent): void => {
    const isByKeyboard = detail === 0;
    if (isByKeyboard || !press.current.hasMoved) openPanel({ takeFocus: true });
  };
  return (
    <button
      type="button"
      class="handle"
      style={{ "--height": handleHeight.value }}
      aria-label={t("Open the panel")}
      title={t("Open the panel ({keys}). Drag to move.", { keys: PANEL_SHORTCUT })}
      onMouseDown={keepFocus}
      onPointerDown={onPointerDown}
      onPointerMove={onPointerMove}
      onClick={onClick}
    >
      <ChevronRight size={14} />
    </button>
  );
}
