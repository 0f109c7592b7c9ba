import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Card, Problem } from "../components/card.tsx";
import { runCustomScripts } from "../custom/scripts.ts";
import { t } from "../languages/index.ts";
import { own } from "../languages/own-text.tsx";
import { allowTranslator } from "../languages/translator.ts";
import { followTheme } from "../theme.ts";
import { findObstacle, insecurity, isFramed, NO_COOKIE } from "./obstacles.ts";

const UNREACHABLE = t("The server did not answer. Check the connection, then try again.");

/** Goes on to the application, or resolves with what is wrong. */
async function logIn(form: HTMLFormElement): Promise<string | undefined> {
  const body = new URLSearchParams([...new FormData(form)] as string[][]);
  const response = await fetch("login", { method: "POST", body, headers: { Accept: "application/json" } });
  const answer: { location?: string; message?: string } = await response.json();
  if (!answer.location) return (await findObstacle()) ?? answer.message ?? UNREACHABLE;
  if ((await fetch("../webdata.json", { redirect: "manual" })).type === "opaqueredirect") return NO_COOKIE;
  location.replace(answer.location + location.hash);
  return undefined;
}

function Login({ name }: { name: string }): JSX.Element {
  const [problem, setProblem] = useState<string | undefined>(insecurity);
  const [isBusy, setBusy] = useState(false);
  useEffect(() => {
    findObstacle().then(
      (obstacle) => obstacle && setProblem(obstacle),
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
allowTranslator();
document.getElementById("no-script")?.remove();
render(<Login name={document.title.replace(/^Login - /, "")} />, document.getElementById("page") as HTMLElement);
document.querySelector("input")?.focus();
void runCustomScripts();
