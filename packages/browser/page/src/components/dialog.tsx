import { X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { focusScreen } from "../input/sink.ts";
import { t } from "../languages/index.ts";
import { Sentence } from "../languages/own-text.tsx";
import { IconButton } from "./icon-button.tsx";
import { Toasts, useToastPlace } from "./toasts.tsx";

interface Props {
  title: string;
  onClose(): void;
  /** In place of `onClose`, for content that needs the key itself. */
  onEscape?(): void;
  /** A large one takes most of the window, and leaves padding and scrolling to its content. */
  size?: "small" | "large" | "full";
  /** Buttons: in a large one's title bar, at a small one's foot. */
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** A modal dialog, open for as long as it is rendered. An element with `autofocus` gets the focus. */
export function Dialog({ title, onClose, onEscape = onClose, size = "small", actions, children }: Props): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const showsToasts = useToastPlace();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    return () => {
      dialog?.close();
      if (!document.querySelector("dialog[open]")) focusScreen();
    };
  }, []);
  const onCancel = (event: Event): void => {
    // A file input's "cancel" comes this way too.
    if (event.target !== element.current) return;
    event.preventDefault();
    // The browser lets a page refuse only so often.
    (event.cancelable ? onEscape : onClose)();
  };
  return (
    <dialog ref={element} class={`dialog ${size}`} aria-labelledby={titleId} onCancel={onCancel}>
      <div class="dialog-bar">
        <h2 id={titleId}>
          <Sentence text={title} />
        </h2>
        {size !== "small" && actions}
        <IconButton label={t("Close")} icon={X} onClick={onClose} />
      </div>
      <div class="dialog-body">{children}</div>
      {size === "small" && actions && <div class="dialog-actions">{actions}</div>}
      {showsToasts && <Toasts />}
    </dialog>
  );
}
