import type { Refusal } from "@baseimage-gui/protocol";
import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Card, Problem } from "../components/card.tsx";
import { startRepeatGuard } from "../components/repeat-guard.ts";
import { explainRefusal } from "../connection/explanations.ts";
import { noteEnding } from "../connection/last-ending.ts";
import { runCustomScripts } from "../custom/scripts.ts";
import { keepLanguage } from "../languages/address.ts";
import { t } from "../languages/index.ts";
import { own } from "../languages/own-text.tsx";
import { allowTranslator } from "../languages/translator.ts";
import { followTheme } from "../theme.ts";
import { findEnding, findObstacle, insecurity, isFramed, NO_COOKIE } from "./obstacles.ts";

const UNREACHABLE = t("The server did not answer. Check the connection, then try again.");

/** Goes on to the application, or resolves with what is wrong. */
async function logIn(form: HTMLFormElement): Promise<string | undefined> {
  const body = new URLSearchParams([...new FormData(form)] as string[][]);
  const response = await fetch("login", { method: "POST", body, headers: { Accept: "application/json" } });
  const answer: Refusal & { location?: string } = await response.json();
  if (!answer.location) return (await findObstacle()) ?? explainRefusal(answer);
  if ((await fetch("../webdata.json", { redirect: "manual" })).type === "opaqueredirect") return NO_COOKIE;
  noteEnding(undefined);
  location.replace(keepLanguage(answer.location) + location.hash);
  return undefined;
}

function Login({ name }: { name: string }): JSX.Element {
  const [problem, setProblem] = useState<string | undefined>(insecurity);
  const [isBusy, setBusy] = useState(false);
  useEffect(() => {
    // A server that does not answer shows when the form is sent.
    Promise.all([findObstacle(), findEnding()]).then(
      ([obstacle, ending]) => setProblem((shown) => shown ?? obstacle ?? ending),
      () => {},
    );
  }, []);
  const onSubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    setBusy(true);
    const failure = await logIn(form).catch(() => UNREACHABLE);
    setProblem(failure);
    if (!failure) return;
    setBusy(false);
    form.password.focus();
    form.password.select();
  };
  return (
    <Card title={own(name)} icon="../android-chrome-192x192.png">
      <h1 class="unseen">{t("Log in")}</h1>
      <form method="post" action="login" onSubmit={onSubmit}>
        <Problem text={problem} />
        {isFramed && problem && [NO_COOKIE, insecurity].includes(problem) && (
          <a class="button" href="../" target="_blank" rel="noopener">
            {t("Open in a new tab")}
          </a>
        )}
        <fieldset disabled={!isSecureContext}>
          <label>
            {t("Username")}
            <input class="field" name="username" autocomplete="username" autocapitalize="off" required />
          </label>
          <label>
            {t("Password")}
            <input class="field" name="password" type="password" autocomplete="current-password" required />
          </label>
          <button type="submit" class="button primary" disabled={isBusy}>
            {t("Log in")}
          </button>
        </fieldset>
      </form>
    </Card>
  );
}

followTheme();
startRepeatGuard();
allowTranslator();
document.getElementById("no-script")?.remove();
// An image that has a title of its own has no such tag.
const name = document.querySelector<HTMLMetaElement>("meta[name=application-name]")?.content;
if (name !== undefined) document.title = t("Login - {name}", { name });
render(
  <Login name={name ?? document.title.replace(/^Login - /, "")} />,
  document.getElementById("page") as HTMLElement,
);
document.querySelector("input")?.focus();
void runCustomScripts();
