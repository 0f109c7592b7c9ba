import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { socketAddress } from "../addresses.ts";
import { application, hasShownWindow, type Status, status, trayItems, windows } from "../connection/state.ts";
import { known, t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { webData } from "../web-data.ts";
import { Card } from "./card.tsx";
import { PasswordForm } from "./password-form.tsx";
import { Tray } from "./tray.tsx";
import { useFocus } from "./use-focus.ts";

const SLOW_START_MS = 15_000;

const NGINX = `proxy_http_version 1.1;
proxy_set_header Upgrade $http_upgrade;
proxy_set_header Connection "upgrade";`;

function Action({ label, run }: { label: string; run(): void }): JSX.Element {
  return (
    <button ref={useFocus<HTMLButtonElement>()} type="button" class="button primary" onClick={() => run()}>
      {label}
    </button>
  );
}

/** It fades in late, so that a quick connection shows nothing. */
function Waiting({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="waiting">
      <Card title={title}>
        <div class="progress" />
        {children}
      </Card>
    </div>
  );
}

/** The application runs, and has no window. */
function WithoutWindow({ name }: { name: string }): JSX.Element {
  const [isLate, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(setLate, SLOW_START_MS, true);
    return () => clearTimeout(timer);
  }, []);
  if (trayItems.value.length > 0) {
    return (
      <div class="waiting">
        <Card title={t("{name} is hidden in the tray", { name: own(name) })}>
          <p>{t("It is still running.")}</p>
          <Tray describe={(name) => t("Show {name}", { name })} />
        </Card>
      </div>
    );
  }
  if (webData().sleeps && !hasShownWindow.value && !isLate)
    return <Waiting title={t("Waking {name}…", { name: own(name) })} />;
  const unseen = isLate
    ? t("{name} is running, but has not opened a window yet. If none comes, the container's log may say why.", {
        name: own(name),
      })
    : t("Starting {name}…", { name: own(name) });
  const closed = t("{name} has no open window, but is still running. Restarting the container brings it back.", {
    name: own(name),
  });
  // It may be slow, or draw without a window that the window manager knows of: keep clear of the picture.
  return (
    <p class="remark waiting">
      <Sentence text={hasShownWindow.value ? closed : unseen} />
    </p>
  );
}

function WhileConnected({ name }: { name: string }): JSX.Element | null {
  if (windows.value?.length !== 0) return null;
  if (application.value === "stopped") return <Card title={t("{name} has stopped", { name: own(name) })} />;
  if (application.value === "running") return <WithoutWindow name={name} />;
  return (
    <Waiting
      title={webData().sleeps ? t("Waking {name}…", { name: own(name) }) : t("Starting {name}…", { name: own(name) })}
    />
  );
}

function Message({ current, name }: { current: Status; name: string }): JSX.Element {
  switch (current.name) {
    case "connected":
      return <WhileConnected name={name} />;
    case "connecting":
      return <Waiting title={t("Connecting to {name}…", { name: own(name) })} />;
    case "password":
      return (
        <Card title={own(name)}>
          <PasswordForm {...current} />
        </Card>
      );
    case "reconnecting":
      return (
        <Waiting title={t("Reconnecting…")}>
          <p>{t("The connection to {name} was lost. This page keeps trying.", { name })}</p>
          <button type="button" class="button" onClick={current.retry}>
            {t("Try now")}
          </button>
        </Waiting>
      );
    case "disconnected":
      return (
        <Card title={t("Disconnected")}>
          <p>{t("The connection to {name} has ended.", { name })}</p>
          <Action label={t("Reconnect")} run={current.retry} />
        </Card>
      );
    case "stopped":
      return (
        <Card title={t("{name} has stopped", { name: own(name) })}>
          <p>{t("It was closed, or its container was stopped. Start the container to carry on here.")}</p>
          <Action label={t("Reconnect")} run={current.retry} />
        </Card>
      );
    case "expired":
      if (webData().guest) {
        return (
          <Card title={t("This link has ended")}>
            <p>{t("It has expired or was revoked. Ask for a new one to return to {name}.", { name })}</p>
          </Card>
        );
      }
      return (
        <Card title={t("Your session has expired")}>
          <p>{t("Log in again to return to {name}.", { name })}</p>
          <Action label={t("Log in")} run={() => location.reload()} />
        </Card>
      );
    case "refused":
      return (
        <Card title={t("The server refused the connection")}>
          <p>{known(current.reason)}</p>
          <Action label={t("Try again")} run={current.retry} />
        </Card>
      );
    case "blocked":
      return (
        <Card title={t("The screen cannot get through")}>
          <p>
            <Sentence
              text={t(
                "This page loads, but its WebSocket to {path} does not. A proxy is probably not forwarding WebSockets. Turn on its WebSocket support; for nginx, add:",
                { path: own(socketAddress("screen").pathname) },
              )}
            />
          </p>
          <pre translate={false}>{NGINX}</pre>
          <Action label={t("Try again")} run={current.retry} />
        </Card>
      );
  }
}

/** Says why the application is not to be seen. */
export function StatusView(): JSX.Element {
  const current = status.value;
  return (
    <div class="status" data-status={current.name} role="status">
      <Message key={current.name} current={current} name={webData().applicationName} />
    </div>
  );
}
