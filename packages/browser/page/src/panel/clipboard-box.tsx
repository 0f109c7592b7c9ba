import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Content, fromTransfer } from "../clipboard/content.ts";
import { finishEdit } from "../clipboard/copy-out.ts";
import { askForReadPermission, readPermission, writeLocal } from "../clipboard/local.ts";
import { editRemote } from "../clipboard/paste-in.ts";
import { readRemote, remoteContent } from "../clipboard/remote.ts";
import { describeRule, isSyncAllowed, maySend, mayTake } from "../clipboard/rules.ts";
import { changes, reportFailure, reportUnread } from "../clipboard/state.ts";
import { toast } from "../components/toasts.tsx";
import { channel } from "../connection/state.ts";
import { isApple } from "../device.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";

/** A text field with more than this makes the page crawl. */
const SHOWN_CHARACTERS = 100_000;
const MODIFIER = isApple ? "⌘" : "Ctrl+";

function explanation(): string {
  const byHand = t("Paste here to send to the application, and copy from here to take from it.");
  if (!isSyncAllowed()) return `${t("Automatic exchange is turned off on the server.")} ${byHand}`;
  if (!preferences.clipboardSync.value) return `${t("Automatic exchange is turned off in the settings.")} ${byHand}`;
  const keys = t("{copy} and {paste} work in the application.", { copy: `${MODIFIER}C`, paste: `${MODIFIER}V` });
  if (readPermission.value === "granted") return `${keys} ${t("So do its menus.")}`;
  const reason = isSecureContext
    ? t("The browser does not let its menus read your clipboard: for those, paste here first.")
    : t("Without HTTPS, the browser does not let its menus read your clipboard: for those, paste here first.");
  return `${keys} ${reason}`;
}

function Picture({ image }: { image: Blob }): JSX.Element {
  const url = useMemo(() => URL.createObjectURL(image), [image]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return <img class="clipboard-image" src={url} alt={t("What the clipboard holds")} />;
}

async function copy(content: Content): Promise<void> {
  if (await writeLocal(content)) toast(t("Copied."));
  else
    toast(t("The browser forbids that here. Right-click what the box shows, and copy it from the menu."), {
      kind: "error",
    });
}

function Exchange(): JSX.Element {
  const [content, setContent] = useState<Content>(remoteContent.peek() ?? "");
  const unsent = useRef<Content[]>([]);
  const edited = useRef<Content | undefined>(undefined);
  const finish = (): void => {
    if (edited.current !== undefined) void finishEdit(edited.current);
    edited.current = undefined;
  };
  useEffect(() => finish, []);
  useEffect(() => {
    const reading = mayTake() ? readRemote() : Promise.resolve(remoteContent.peek());
    reading.then((found) => edited.current === undefined && setContent(found ?? ""), reportUnread);
    return () => {
      edited.current = undefined;
    };
  }, [changes.value, channel.value]);

  /** While one change is on its way, only the latest of those after it matters. */
  const change = async (next: Content): Promise<void> => {
    setContent(next);
    edited.current = next;
    const queue = unsent.current;
    queue[Math.min(queue.length, 1)] = next;
    if (queue.length > 1) return;
    for (; queue[0] !== undefined; queue.shift()) await editRemote(queue[0]).catch(reportFailure);
  };
  const text = typeof content === "string" ? content : "";
  const isCut = text.length > SHOWN_CHARACTERS;
  const onPaste = (event: ClipboardEvent): void => {
    const pasted = fromTransfer(event.clipboardData);
    if (!pasted || !maySend() || (typeof pasted === "string" && pasted.length <= SHOWN_CHARACTERS && !isCut)) return;
    event.preventDefault();
    void change(pasted);
  };
  const mayAsk = maySend() && readPermission.value === "prompt" && isSyncAllowed() && preferences.clipboardSync.value;
  return (
    <>
      {typeof content !== "string" && <Picture image={content} />}
      <textarea
        class="field"
        aria-label={t("Clipboard")}
        placeholder={maySend() ? t("Paste text or an image") : undefined}
        rows={typeof content === "string" ? 4 : 1}
        spellcheck={false}
        translate={false}
        readOnly={isCut || !maySend()}
        value={text.slice(0, SHOWN_CHARACTERS)}
        onInput={(event) => change(event.currentTarget.value)}
        onPaste={onPaste}
        onBlur={finish}
      />
      {isCut && mayTake() && <p class="hint">{t("Only the beginning is shown. Copy takes all of it.")}</p>}
      <div class="row">
        {mayTake() && (
          <button type="button" class="button" disabled={!content} onClick={() => copy(content)}>
            {t("Copy")}
          </button>
        )}
        {maySend() && (
          <button type="button" class="button" disabled={!content} onClick={() => change("")}>
            {t("Clear")}
          </button>
        )}
        {mayAsk && (
          <button type="button" class="button" onClick={askForReadPermission}>
            {t("Allow menus")}
          </button>
        )}
      </div>
      <p class="hint">{describeRule() ?? explanation()}</p>
    </>
  );
}

/** The container's clipboard, to read and change by hand. */
export function ClipboardBox(): JSX.Element {
  if (maySend() || mayTake()) return <Exchange />;
  return <p class="hint">{describeRule()}</p>;
}
