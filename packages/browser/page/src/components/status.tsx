import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { application, hasShownWindow, type Status, status, trayItems, windows } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { Card } from "./card.tsx";
import { PasswordForm } from "./password-form.tsx";
import { Action, Blocked, Ended } from "./status-cards.tsx";
import { Tray } from "./tray.tsx";

const SLOW_START_MS = 15_000;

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
  const values = { name: own(name) };
  // A guest can neither read the log nor restart the container.
  const forGuest = webData().guest && t("{name} is running, but has no open window.", values);
  const late =
    forGuest ??
    t("{name} is running, but has not opened a window yet. If none comes, the container's log may say why.", values);
  const closed =
    forGuest ?? t("{name} has no open window, but is still running. Restarting the container brings it back.", values);
  const unseen = isLate ? late : t("Starting {name}…", values);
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
    case "displaced":
      return (
        <Card title={t("Another viewer has taken the screen")}>
          <p>
            {t("It asked to have {name} to itself, so this page was disconnected.", { name })}{" "}
            {!preferences.shared.value && webData().guest !== "view" && t("Reconnecting disconnects that viewer.")}
          </p>
          <Action label={t("Reconnect")} run={current.retry} />
        </Card>
      );
    case "stopped":
      return (
        <Card title={t("{name} has stopped", { name: own(name) })}>
          <p>
            {webData().guest
              ? t("It was closed or stopped. Ask whoever shared it with you to start it again.")
              : t("It was closed, or its container was stopped. Start the container to carry on here.")}
          </p>
          <Action label={t("Reconnect")} run={current.retry} />
        </Card>
      );
    case "expired":
      return <Ended ending={current.ending} name={name} />;
    case "refused":
      return (
        <Card title={t("The server refused the connection")}>
          <p>
            <Sentence text={current.reason} />
          </p>
          <Action label={t("Try again")} run={current.retry} />
        </Card>
      );
    case "blocked":
      return <Blocked retry={current.retry} />;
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
