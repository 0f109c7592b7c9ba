// The page's side of packages/common/protocol/src/vnc-session.ts.
import { SESSION_PATH, type SessionOffer } from "@baseimage-gui/protocol";
import { request } from "../addresses.ts";
import { toast } from "../components/toasts.tsx";
import { t } from "../languages/index.ts";
import { isRemembered, refreshWebData, webData } from "../web-data.ts";
import { onMessage } from "./channel-client.ts";
import type { Password } from "./password.ts";

/** The page's `path` may lead to a server that offers nothing. */
const OFFER_LIMIT_MS = 3000;

async function claim(offer: SessionOffer): Promise<void> {
  const headers = { "Content-Type": "application/json" };
  // It goes on through a reload, so that a password that was typed is not asked for again.
  const response = await request(SESSION_PATH, {
    method: "POST",
    headers,
    body: JSON.stringify(offer),
    keepalive: true,
  });
  if (response.ok) webData().pageToken = (await response.json()).pageToken;
}

/** It never resolves for a page that must be reloaded. */
async function confirm(password: Password): Promise<void> {
  const answer = await refreshWebData();
  if (isRemembered.peek()) password.forget();
  if (answer === "changed") await new Promise(() => location.reload());
  if (answer === "ok" && !isRemembered.peek()) {
    toast(t("The browser does not keep the login's cookie. Allow cookies for this site."), { kind: "error" });
  }
}

/** Takes the next offer of a session. Returns what waits for its cookie, which the features' routes need. */
export function expectSession(password: Password): () => Promise<unknown> {
  const claimed = new Promise<void>((resolve) =>
    onMessage<SessionOffer>(["sessionOffer"], async (offer) => {
      const changesRole = (offer.access === "view") !== (webData().guest === "view");
      // A claim that has failed shows in the same way as a cookie that is not kept.
      await claim(offer).catch(() => {});
      const confirmed = confirm(password);
      // A guest's page is another one, so this one is not shown only to be replaced.
      resolve(changesRole ? confirmed : undefined);
    }),
  );
  return () => Promise.race([claimed, new Promise((resolve) => setTimeout(resolve, OFFER_LIMIT_MS))]);
}
