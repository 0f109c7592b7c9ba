import {
  addLayer,
  focusScreen,
  IconButton,
  iconUrl,
  keepOpen,
  loadStyles,
  openSocket,
  t,
  webData,
} from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import type { FromPage, Notice, ToPage } from "../protocol.ts";
import styles from "./notifications.css?url";

const SHOWN_MS = 10_000;
const CARD_LIMIT = 4;
/** The action that stands for a click on the notification itself. */
const DEFAULT = "default";

let socket: WebSocket | undefined;
const cards = signal<Notice[]>([]);
/** What takes each notice away without an answer. */
const removers = new Map<number, () => void>();

function remove(id: number): void {
  removers.get(id)?.();
  removers.delete(id);
}

function answer(message: FromPage): void {
  remove(message.id);
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

function Card({ id, summary, body, actions }: Notice): JSX.Element {
  const choose = (action?: string): void => {
    answer({ id, action });
    focusScreen();
  };
  return (
    <div class="notice">
      <strong>{summary}</strong>
      <IconButton label={t("Dismiss")} icon={X} onClick={choose} />
      {body && <p>{body}</p>}
      {actions.length > 0 && (
        <div class="row">
          {actions.map(({ key, label }) => (
            <button key={key} type="button" class="button" onClick={() => choose(key)}>
              {label.trim() || t("Open")}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

function Cards(): JSX.Element {
  return (
    <div class="notices" role="log" aria-label={t("Notifications")}>
      {cards.value.slice(-CARD_LIMIT).map((notice) => (
        <Card key={notice.id} {...notice} />
      ))}
    </div>
  );
}

function showInPage(notice: Notice): () => void {
  cards.value = [...cards.value, notice];
  // In a tab that nobody looks at, it waits to be seen.
  const expire = (): unknown => document.hidden || notice.stays || answer({ id: notice.id });
  const timer = setInterval(expire, SHOWN_MS);
  return () => {
    clearInterval(timer);
    cards.value = cards.value.filter((card) => card !== notice);
  };
}

function showInBrowser({ id, summary, body, stays }: Notice): (() => void) | undefined {
  if (globalThis.Notification?.permission !== "granted") return undefined;
  try {
    // The tag is shared by the whole origin, where a proxy may serve several applications.
    const tag = `${location.pathname}:${webData().applicationName}:${id}`;
    const shown = new Notification(summary, { body, tag, icon: iconUrl, requireInteraction: stays });
    shown.onclose = () => answer({ id });
    shown.onclick = () => {
      focus();
      answer({ id, action: DEFAULT });
    };
    return () => Object.assign(shown, { onclose: null }).close();
  } catch {
    // Android allows them only in a service worker.
    return undefined;
  }
}

function receive(message: ToPage): void {
  remove(message.id);
  if (message.type === "withdrawn") return;
  const removeNative = showInBrowser(message);
  // The browser's own have no buttons.
  const needsCard = !removeNative || message.actions.some(({ key }) => key !== DEFAULT);
  const removeCard = needsCard ? showInPage(message) : undefined;
  removers.set(message.id, () => {
    removeNative?.();
    removeCard?.();
  });
}

export async function startNotifications(): Promise<void> {
  // Browsers ask only in answer to a gesture.
  const ask = (): unknown => globalThis.Notification?.permission === "default" && Notification.requestPermission();
  addEventListener("pointerup", ask, { capture: true, once: true });
  await loadStyles(styles);
  addLayer(Cards);
  keepOpen(() => {
    socket = openSocket("notification");
    socket.onmessage = ({ data }) => receive(JSON.parse(data));
    return socket;
  });
}
