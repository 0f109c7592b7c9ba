import { toast } from "./components/toasts.tsx";
import { t } from "./languages/index.ts";
import { own } from "./languages/own-text.tsx";

const CHECK_MS = 20_000;
/** No event says when the browser has taken a download over, and until then it needs its frame. */
const FRAME_MS = 5 * 60_000;

/** Follows a link as a click on it would, leaving this page and its connections as they are. */
export function follow(attributes: Partial<HTMLAnchorElement>): void {
  Object.assign(document.createElement("a"), attributes).click();
}

export const openInNewTab = (href: string): void => follow({ href, target: "_blank", rel: "noopener noreferrer" });

/** Why the server would not send what is at this address, if it would not. */
async function findObstacle(address: string): Promise<string | undefined> {
  const request = { method: "HEAD", redirect: "manual", cache: "no-store" } as const;
  const response = await fetch(address, { ...request, signal: AbortSignal.timeout(CHECK_MS) }).catch(() => undefined);
  if (response?.ok) return undefined;
  switch (response?.type === "opaqueredirect" ? 401 : response?.status) {
    case 401:
      return t("The session has ended.");
    case 404:
      return t("It is gone or cannot be read, or its offer has expired.");
    case 413:
      return t("It holds too many files for one zip. Download it in parts.");
    case 429:
      return t("Too many downloads are running. Wait for them, then try again.");
    case 403:
      return t("The server did not accept that. Reload the page.");
    default:
      return t("The server did not answer. Check the connection, then try again.");
  }
}

/**
 * Saves what our server sends as an attachment, or tells the viewer why not. Resolves with whether it has begun.
 *
 * Chromium fetches an `<a download>` apart from the page, where the viewer's exception for our certificate does not
 * count, so that fails on any new connection. A navigation has the exception, and a frame's leaves the page alone.
 */
export async function download(address: string, name: string): Promise<boolean> {
  const report = (reason: string): void =>
    void toast(`${t("{name} cannot be downloaded.", { name: own(name) })} ${reason}`, { kind: "error" });
  const obstacle = await findObstacle(address);
  if (obstacle) {
    report(obstacle);
    return false;
  }
  const frame = Object.assign(document.createElement("iframe"), { src: address, hidden: true });
  frame.onload = async () => {
    // An attachment leaves the frame blank. Anything else is a refusal that has come since the check.
    if (frame.contentDocument?.URL === "about:blank") return;
    frame.remove();
    report((await findObstacle(address)) ?? t("The server did not answer. Check the connection, then try again."));
  };
  document.body.append(frame);
  setTimeout(() => frame.remove(), FRAME_MS);
  return true;
}
