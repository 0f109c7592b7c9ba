import {
  asEnding,
  type Ending,
  isLinkEnding,
  type Refusal,
  STOPPED_PATH,
  STOPPED_STATUS,
  type WebData,
} from "@baseimage-gui/protocol";
import { signal } from "@preact/signals";
import { keepLanguage } from "./languages/address.ts";

const TIMEOUT_MS = 8000;

let current: WebData = { webUniqueVersion: "", applicationName: document.title };

/** What the server says about the application and about the features that are on. */
export const webData = (): WebData => current;

/** Whether this browser has a session from the VNC password. That changes without a reload. */
export const isRemembered = signal(false);

export type Answer = "ok" | "changed" | "unreachable" | { ending: Ending | undefined } | { refusal: Refusal };

/** All that decides what the page looks like. A restart of the same container leaves it as it is. */
function fingerprint(data: WebData): string {
  const flags = Object.entries(data).filter(([name, value]) => typeof value === "boolean" && name !== "isRemembered");
  return JSON.stringify([data.webUniqueVersion, data.applicationName, data.displayScale, data.guest, flags]);
}

/** A redirect leads to our own login, which knows why, or to a proxy's, which does not say. */
async function askLogin(signal: AbortSignal): Promise<Refusal> {
  const response = await fetch("login/state", { redirect: "manual", cache: "no-store", signal });
  return response.json();
}

async function ask(): Promise<Answer> {
  try {
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch("webdata.json", { redirect: "manual", cache: "no-store", signal: timeout });
    if (response.status === STOPPED_STATUS) location.assign(keepLanguage(STOPPED_PATH));
    if (!response.ok) {
      const isRedirect = response.type === "opaqueredirect";
      const refusal: Refusal | undefined = await (isRedirect ? askLogin(timeout) : response.json()).catch(
        () => undefined,
      );
      // Behind single sign-on there is no login page to send a guest to when the link has ended.
      const isGuestsEnd = response.status === 403 && (current.guest || isLinkEnding(refusal?.ending));
      if (isRedirect || response.status === 401 || isGuestsEnd) return { ending: asEnding(refusal?.ending) };
      // A proxy's own refusal is no JSON, and counts as no answer.
      return response.status === 403 && refusal ? { refusal } : "unreachable";
    }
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
