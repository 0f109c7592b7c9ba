import { X } from "lucide-preact";
import { type ComponentChildren, createPortal, type JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../languages/index.ts";
import { Sentence } from "../languages/own-text.tsx";
import { dialogPlace, pushDialog, shownDialog } from "./dialog-stack.ts";
import { restoreFocus } from "./focus.ts";
import { IconButton } from "./icon-button.tsx";

interface Props {
  title: string;
  onClose(): void;
  /** In place of `onClose`, for content that needs the key itself. */
  onEscape?(): void;
  /** A large one takes most of the window and a full one all of it. Both leave padding and scrolling to their content. */
  size?: "small" | "large" | "full";
  /** Buttons: at a small one's foot, and otherwise in the title bar. */
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

declare const CloseWatcher: (new () => { onclose(): void; destroy(): void }) | undefined;

/** Android's gesture for going back closes the dialog instead of the page. Returns the function that ends this. */
function onBackGesture(listener: () => void): (() => void) | undefined {
  if (typeof CloseWatcher === "undefined") return undefined;
  const watcher = new CloseWatcher();
  watcher.onclose = listener;
  return () => watcher.destroy();
}

/**
 * It is open for as long as it is rendered, and blocks the application and older dialogs, but neither the panel nor
 * badges, cards and toasts. An element with `autofocus` gets the focus.
 */
export function Dialog(latest: Props): JSX.Element {
  const { title, onClose, size = "small", actions, children } = latest;
  const element = useRef<HTMLDialogElement>(null);
  const props = useRef(latest);
  props.current = latest;
  const titleId = useId();
  const isShown = shownDialog.value?.props === props;
  useLayoutEffect(() => pushDialog({ element: element.current as HTMLElement, props }), []);
  useLayoutEffect(() => {
    if (!isShown) return;
    if (!document.activeElement?.closest(".panel")) restoreFocus();
    return onBackGesture(() => props.current.onClose());
  }, [isShown]);
  return createPortal(
    <div class="dialog-layer">
      <dialog ref={element} open tabIndex={-1} class={`dialog ${size}`} aria-labelledby={titleId}>
        <div class="dialog-bar">
          <h2 id={titleId}>
            <Sentence text={title} />
          </h2>
          {size !== "small" && actions}
          <IconButton label={t("Close")} icon={X} onClick={onClose} />
        </div>
        <div class="dialog-body">{children}</div>
        {size === "small" && actions && <div class="dialog-actions">{actions}</div>}
      </dialog>
    </div>,
    dialogPlace,
  );
}
