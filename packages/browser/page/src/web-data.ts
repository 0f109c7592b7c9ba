import { STOPPED_PATH, STOPPED_STATUS, type WebData } from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";

const TIMEOUT_MS = 8000;

let current: WebData = { webUniqueVersion: "", applicationName: document.title };

/** What the server says about the application and about the features that are on. */
export const webData = (): WebData => current;

/** Whether this browser has a session from the VNC password. That changes without a reload. */
export const isRemembered = signal(false);

export type Answer = "ok" | "changed" | "loggedOut" | "unreachable" | { refusal: string };

/** All that decides what the page looks like. A restart of the same container leaves it as it is. */
function fingerprint(data: WebData): string {
  const flags = Object.entries(data).filter(([name, value]) => typeof value === "boolean" && name !== "isRemembered");
  return JSON.stringify([data.webUniqueVersion, data.applicationName, data.displayScale, data.guest, flags]);
}

async function ask(): Promise<Answer> {
  try {
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch("webdata.json", { redirect: "manual", cache: "no-store", signal: timeout });
    if (response.type === "opaqueredirect" || response.status === 401) return "loggedOut";
    // Behind single sign-on there is no login page to send a guest to when the link has ended.
    if (response.status === 403 && current.guest) return "loggedOut";
    if (response.status === STOPPED_STATUS) location.assign(STOPPED_PATH);
    // A proxy's own refusal is no JSON, and counts as no answer.
    if (response.status === 403) return { refusal: String((await response.json()).message ?? "") };
    if (!response.ok) return "unreachable";
    const before = current;
    current = await response.json();
    isRemembered.value = current.isRemembered === true;
    // Nothing that the page has shown is to stay behind the prompt.
    const isForgotten = before.isRemembered && !current.isRemembered;
    return isForgotten || (before.webUniqueVersion && fingerprint(before) !== fingerprint(current)) ? "changed" : "ok";
  } catch {
    return "unreachable";
  }
}

// Asked at once, so that the answer travels while the page is still being set up.
let firstAnswer: Promise<Answer> | undefined = ask();

/** Asks the server again, which also tells why a connection was lost. */
export function refreshWebData(): Promise<Answer> {
  const answer = firstAnswer ?? ask();
  firstAnswer = undefined;
  return answer;
}
