import { asEnding, type Ending } from "@baseimage-gui/protocol";
import { own } from "../languages/own-text.tsx";
import { preferences } from "../preferences.ts";
import { refreshWebData, webData } from "../web-data.ts";
import { attempt } from "./attempt.ts";
import { delayAfter } from "./back-off.ts";
import { CAUSES, explainRefusal } from "./explanations.ts";
import { lastEnding, noteEnding } from "./last-ending.ts";
import { afterOwnLogout } from "./logout.ts";
import type { Password } from "./password.ts";
import { application, knowsServer, status } from "./state.ts";

/** A connection that ends sooner counts as a failure, so that a crash loop is not hammered. */
const STEADY_MS = 3000;
/** The server answered this often in a row while its WebSocket did not. Once could be a restart. */
const BLOCKED_AFTER = 2;

/** A restart policy may bring a stopped container back at any moment, so for a while it is looked for this often. */
const [RETURN_POLL_MS, RETURN_POLLS] = [500, 150];

let failures = 0;
let retry = (): void => {};

const showWaiting = (name: "reconnecting" | "disconnected" | "displaced" | "blocked" | "stopped"): void => {
  status.value = { name, retry: () => retry() };
};

const showRefusal = (reason: string): void => {
  status.value = { name: "refused", reason, retry: () => retry() };
};

/** It stays until the user has logged in again, here or in another tab. */
function showEnd(ending: Ending | undefined): Promise<never> {
  status.value = { name: "expired", ending };
  const look = async (): Promise<void> => {
    const answer = document.hidden ? undefined : await refreshWebData();
    if (answer === "ok" || answer === "changed") location.reload();
  };
  addEventListener("focus", look);
  document.addEventListener("visibilitychange", look);
  return new Promise(() => {});
}

/** Until the time is up, or there is reason to hope. Without a time, until the user asks. */
function pause(ms?: number): Promise<void> {
  return new Promise((resolve) => {
    const done = new AbortController();
    const timer = ms === undefined ? undefined : setTimeout(() => retry(), ms);
    retry = () => {
      clearTimeout(timer);
      done.abort();
      resolve();
    };
    if (ms === undefined) return;
    addEventListener("online", retry, { signal: done.signal });
    document.addEventListener("visibilitychange", retry, { signal: done.signal });
  });
}

function backOff(): Promise<void> {
  const ms = delayAfter(++failures, preferences.reconnectDelay.value);
  return pause(status.value.name === "stopped" && failures <= RETURN_POLLS ? Math.min(ms, RETURN_POLL_MS) : ms);
}

const lossName = (): "stopped" | "reconnecting" => (application.value === "stopped" ? "stopped" : "reconnecting");

/** Resolves once the server answers, with whether it did at once. It never resolves for a page that must be reloaded. */
export async function reachServer(): Promise<boolean> {
  for (let isFirst = true; ; isFirst = false) {
    const answer = await refreshWebData();
    if (answer === "ok") {
      if (webData().ending) noteEnding(webData().ending);
      knowsServer.value = true;
      return isFirst;
    }
    if (answer === "changed") return new Promise(() => location.reload());
    if (answer === "unreachable") showWaiting(lossName());
    else if ("refusal" in answer) showRefusal(explainRefusal(answer.refusal));
    else if (answer.ending === "accountsUnavailable") showRefusal(CAUSES.accountsUnavailable);
    else return showEnd(answer.ending ?? asEnding(lastEnding()));
    await backOff();
  }
}

export async function stayConnected(password: Password): Promise<never> {
  let blocked = 0;
  for (;;) {
    const { wasOpen, shownMs, refusal, ending, wasDisplaced } = await attempt(password);
    await afterOwnLogout();
    // Missing accounts may be back by the time that the server is asked.
    if (ending && ending !== "accountsUnavailable") noteEnding(ending);
    if ((shownMs ?? 0) > STEADY_MS || (shownMs !== undefined && lossName() === "stopped")) failures = 0;
    // The server may have started anew while the user looked for the password.
    const wasTyping = await password.typed();
    if (wasTyping) await reachServer();
    if (password.wasRefused(refusal) || wasTyping) continue;

    blocked = wasOpen ? 0 : blocked + 1;
    // A page that came back by itself could take the screen from the other, and so on without end.
    const waitsForUser = refusal !== undefined || wasDisplaced || (wasOpen && !ending && !preferences.reconnect.value);
    if (refusal !== undefined) showRefusal(own(refusal));
    else if (wasDisplaced) showWaiting("displaced");
    else if (waitsForUser) showWaiting(lossName() === "stopped" ? "stopped" : "disconnected");
    else if (blocked >= BLOCKED_AFTER) showWaiting("blocked");
    else if (status.value.name !== "connecting") showWaiting(lossName());

    await (waitsForUser ? pause() : backOff());
    if (waitsForUser) status.value = { name: "connecting" };
    if (!(await reachServer())) blocked = 0;
  }
}
