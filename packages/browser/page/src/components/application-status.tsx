// What the page says while it is connected and the screen has no window.
import { SLOW_START_MS, type StartRequest } from "@baseimage-gui/protocol";
import type { JSX, RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { application, channel, hasShownWindow, launches, trayItems, windows } from "../connection/state.ts";
import { sink } from "../input/sink.ts";
import { t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { preferences } from "../preferences.ts";
import { webData } from "../web-data.ts";
import { Card, Waiting } from "./card.tsx";
import { toast } from "./toasts.tsx";
import { Tray } from "./tray.tsx";

/** An application that is quitting has no window either. */
const QUITTING_MS = 1500;

function useElapsed(ms: number): boolean {
  const [hasElapsed, setElapsed] = useState(false);
  useEffect(() => {
    const timer = setTimeout(setElapsed, ms, true);
    return () => clearTimeout(timer);
  }, []);
  return hasElapsed;
}

/** While the application is down, nothing on the screen has a use for Tab. */
function useTabFromScreen(isOn: boolean): RefObject<HTMLButtonElement | null> {
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (!isOn || !button.current || event.key !== "Tab" || event.target !== sink) return;
      event.preventDefault();
      event.stopPropagation();
      button.current.focus();
    };
    addEventListener("keydown", onKey, true);
    return () => removeEventListener("keydown", onKey, true);
  }, [isOn]);
  return button;
}

/** It does not take the focus: keys that were meant for the application must not press it. */
function StartButton({ action, name }: { action: StartRequest["action"]; name: string }): JSX.Element | null {
  const [isBusy, setBusy] = useState(false);
  const button = useTabFromScreen(action === "start");
  if (preferences.viewOnly.value || webData().guest === "view") return null;
  const values = { name: own(name) };
  const start = async (): Promise<void> => {
    // Not `disabled`: the second click of a double one would then leave the keyboard with nothing.
    if (isBusy) return;
    setBusy(true);
    await channel.value
      ?.ask<object, StartRequest>({ type: "startApplication", action })
      .catch((error: Error) => toast(`${t("{name} was not started.", values)} ${error.message}`, { kind: "error" }));
    setBusy(false);
  };
  return (
    <button ref={button} type="button" class="button primary" aria-disabled={isBusy} onClick={start}>
      <span>
        <Sentence text={action === "start" ? t("Start {name}", values) : t("Restart {name}", values)} />
      </span>
    </button>
  );
}

/** It may be slow, or draw without a window that the window manager knows of: keep clear of the picture. */
function Remark({ text, restarts }: { text: string; restarts?: string }): JSX.Element {
  return (
    <div class="remark waiting">
      <p>
        <Sentence text={text} />
      </p>
      {restarts !== undefined && <StartButton action="restart" name={restarts} />}
    </div>
  );
}

function WithoutWindow({ name }: { name: string }): JSX.Element | null {
  const [isLate, hasStayed] = [useElapsed(SLOW_START_MS), useElapsed(QUITTING_MS)];
  const values = { name: own(name) };
  if (trayItems.value.length > 0) {
    return (
      <div class="waiting">
        <Card title={t("{name} is hidden in the tray", values)}>
          <p>{t("It is still running.")}</p>
          <Tray describe={(name) => t("Show {name}", { name })} />
        </Card>
      </div>
    );
  }
  // A guest cannot read the log.
  const forGuest = webData().guest && t("{name} is running, but has no open window.", values);
  if (hasShownWindow.value) {
    const text = t("{name} has no open window, but is still running. A restart ends what it is doing.", values);
    return hasStayed ? <Remark text={forGuest ?? text} restarts={name} /> : null;
  }
  if (isLate) {
    const text = t(
      "{name} is running, but has not opened a window yet. If none comes, the container's log may say why.",
      values,
    );
    return <Remark text={forGuest ?? text} restarts={name} />;
  }
  return webData().sleeps ? (
    <Waiting title={t("Waking {name}…", values)} />
  ) : (
    <Remark text={t("Starting {name}…", values)} />
  );
}

export function ApplicationStatus({ name }: { name: string }): JSX.Element | null {
  if (windows.value?.length !== 0) return null;
  const values = { name: own(name) };
  switch (application.value) {
    case "running":
      return <WithoutWindow key={launches.value} name={name} />;
    case "starting":
      return <Waiting title={webData().sleeps ? t("Waking {name}…", values) : t("Starting {name}…", values)} />;
    case "failing":
      return (
        <Card title={t("{name} keeps stopping", values)}>
          <p>
            {t("It is tried again within a minute.")}{" "}
            {!webData().guest && t("The container's log may say why it ends.")}
          </p>
          <StartButton action="start" name={name} />
        </Card>
      );
    default:
      return (
        <Card title={t("{name} has stopped", values)}>
          {application.value === "held" && <StartButton action="start" name={name} />}
        </Card>
      );
  }
}
