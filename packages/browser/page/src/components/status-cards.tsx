import { type Ending, isLinkEnding } from "@baseimage-gui/protocol";
import type { JSX } from "preact";
import { socketAddress } from "../addresses.ts";
import { CAUSES } from "../connection/explanations.ts";
import { t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { webData } from "../web-data.ts";
import { Card } from "./card.tsx";
import { useFocus } from "./use-focus.ts";

const NGINX = `proxy_http_version 1.1;
proxy_set_header Upgrade $http_upgrade;
proxy_set_header Connection "upgrade";`;

export function Action({ label, run }: { label: string; run(): void }): JSX.Element {
  return (
    <button ref={useFocus<HTMLButtonElement>()} type="button" class="button primary" onClick={() => run()}>
      {label}
    </button>
  );
}

/** Without an ending, the browser has lost its cookie, or a proxy has ended the session. */
export function Ended({ ending, name }: { ending: Ending | undefined; name: string }): JSX.Element {
  if (isLinkEnding(ending)) {
    return (
      <Card title={t("This link has ended")}>
        <p>{`${CAUSES[ending]} ${t("Ask for a new link.")}`}</p>
      </Card>
    );
  }
  const isGuest = webData().guest !== undefined;
  const isReplaced = ending === "replaced";
  const advice = isGuest
    ? t("Open the link again to return to {name}.", { name })
    : ending === "userRemoved"
      ? t("Ask whoever runs {name} for access.", { name })
      : t("Log in again to return to {name}.", { name });
  return (
    <Card title={t("Your session has ended")}>
      <p>{[ending && CAUSES[ending], !isReplaced && advice].filter(Boolean).join(" ")}</p>
      {(isReplaced || !isGuest) && (
        <Action label={isReplaced ? t("Reconnect") : t("Log in")} run={() => location.reload()} />
      )}
    </Card>
  );
}

export function Blocked({ retry }: { retry(): void }): JSX.Element {
  const path = own(socketAddress("screen").pathname);
  const isGuest = webData().guest !== undefined;
  const text = isGuest
    ? t("This page loads, but a proxy or a firewall blocks its WebSocket. Tell whoever shared it with you.")
    : t(
        "This page loads, but its WebSocket to {path} does not. A proxy is probably not forwarding WebSockets. Turn on its WebSocket support; for nginx, add:",
        { path },
      );
  return (
    <Card title={t("The screen cannot get through")}>
      <p>
        <Sentence text={text} />
      </p>
      {!isGuest && <pre translate={false}>{NGINX}</pre>}
      <Action label={t("Try again")} run={retry} />
    </Card>
  );
}
