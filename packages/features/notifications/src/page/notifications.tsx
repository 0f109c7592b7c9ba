import { addCard, followPending, IconButton, iconUrl, type Respond, t, useExpiry, webData } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import type { Answer, Notice } from "../protocol.ts";

const SHOWN_MS = 10_000;
/** At least. */
const CHARACTERS_A_LINE = 20;
/** The action that stands for a click on the notification itself. */
const DEFAULT = "default";

interface Props {
  notice: Notice;
  respond: Respond<Answer>;
}

const cards = signal<Props[]>([]);

/** A body of over eight lines scrolls, which the keyboard has to be able to do too. */
const mayScroll = (body: string): boolean => body.length / CHARACTERS_A_LINE + body.split("\n").length > 8;

function Card({ notice: { summary, body, actions, stays, postedAt }, respond }: Props): JSX.Element {
  const dismiss = (): void => respond({});
  const ref = useExpiry(stays ? undefined : SHOWN_MS, dismiss, postedAt);
  return (
    <div ref={ref} class="notice">
      <strong>{summary}</strong>
      <IconButton label={t("Dismiss")} icon={X} onClick={dismiss} />
      {body && <p tabIndex={mayScroll(body) ? 0 : undefined}>{body}</p>}
      {actions.length > 0 && (
        <div class="row">
          {actions.map(({ key, label }) => (
            <button key={key} type="button" class="button" onClick={() => respond({ action: key })}>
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
    <div class="notice-group" role="log" aria-label={t("Notifications")}>
      {cards.value.map((card) => (
        <Card key={card.notice.id} {...card} />
      ))}
    </div>
  );
}

/** A notice that replaces another keeps its place. */
function showInPage(card: Props): () => void {
  cards.value = [...cards.value, card].sort((one, other) => one.notice.id - other.notice.id);
  return () => {
    cards.value = cards.value.filter((each) => each !== card);
  };
}

/** The browser's own notifications cannot show them. */
const hasButtons = ({ actions }: Notice): boolean => actions.some(({ key }) => key !== DEFAULT);

function showInBrowser(notice: Notice, respond: Respond<Answer>): (() => void) | undefined {
  const { id, summary, body, stays } = notice;
  if (globalThis.Notification?.permission !== "granted") return undefined;
  try {
    // The tag is shared by the whole origin, where a proxy may serve several applications.
    const tag = `${location.pathname}:${webData().applicationName}:${id}`;
    const shown = new Notification(summary, { body, tag, icon: iconUrl, requireInteraction: stays });
    // Where there are buttons, the card decides: the browser's own may go away before anyone has seen them.
    if (!hasButtons(notice)) shown.onclose = () => respond({});
    shown.onclick = () => {
      focus();
      if (!hasButtons(notice) || notice.actions.some(({ key }) => key === DEFAULT)) respond({ action: DEFAULT });
    };
    return () => Object.assign(shown, { onclose: null }).close();
  } catch {
    // Android allows them only in a service worker.
    return undefined;
  }
}

function show(notice: Notice, respond: Respond<Answer>): () => void {
  const hideNative = showInBrowser(notice, respond);
  const hideCard = !hideNative || hasButtons(notice) ? showInPage({ notice, respond }) : undefined;
  return () => {
    hideNative?.();
    hideCard?.();
  };
}

export function startNotifications(): void {
  // Browsers ask only in answer to a gesture.
  const ask = (): unknown => globalThis.Notification?.permission === "default" && Notification.requestPermission();
  addEventListener("pointerup", ask, { capture: true, once: true });
  addCard(Cards);
  followPending("notification", show);
}
