import type { JSX } from "preact";
import { type Status, status } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { ApplicationStatus } from "./application-status.tsx";
import { Card, Waiting } from "./card.tsx";
import { PasswordForm } from "./password-form.tsx";
import { Action, Blocked, Ended } from "./status-cards.tsx";

function Message({ current, name }: { current: Status; name: string }): JSX.Element {
  switch (current.name) {
    case "connected":
      return <ApplicationStatus name={name} />;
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
              : t(
                  "It was closed, or its container was stopped. If it does not come back by itself, start the container.",
                )}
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
