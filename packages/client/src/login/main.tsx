import { type JSX, render } from "preact";
import { useState } from "preact/hooks";
import { Card, Problem } from "../components/card.tsx";
import { followTheme } from "../theme.ts";

const INSECURE = "Logging in needs a secure connection. Open this page with https://.";
const UNREACHABLE = "The server did not answer. Check the connection, then try again.";
const NO_COOKIE = "The browser did not keep the login. Allow cookies for this site, or open it in a tab of its own.";

/** Goes on to the application, or resolves with what is wrong. */
async function logIn(form: HTMLFormElement): Promise<string | undefined> {
  const body = new URLSearchParams([...new FormData(form)] as string[][]);
  const response = await fetch("login", { method: "POST", body, headers: { Accept: "application/json" } });
  const answer: { location?: string; message?: string } = await response.json();
  if (!answer.location) return answer.message ?? UNREACHABLE;
  if ((await fetch("../webdata.json", { redirect: "manual" })).type === "opaqueredirect") return NO_COOKIE;
  location.replace(answer.location + location.hash);
  return undefined;
}

function Login({ name }: { name: string }): JSX.Element {
  const [problem, setProblem] = useState(isSecureContext ? undefined : INSECURE);
  const [isBusy, setBusy] = useState(false);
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
    <Card title={name} icon="../android-chrome-192x192.png">
      <h1 class="unseen">Log in</h1>
      <form method="post" action="login" onSubmit={onSubmit}>
        <Problem text={problem} />
        <fieldset disabled={!isSecureContext}>
          <label>
            Username
            <input class="field" name="username" autocomplete="username" autocapitalize="off" required />
          </label>
          <label>
            Password
            <input class="field" name="password" type="password" autocomplete="current-password" required />
          </label>
          <button type="submit" class="button primary" disabled={isBusy}>
            Log in
          </button>
        </fieldset>
      </form>
    </Card>
  );
}

followTheme();
render(<Login name={document.title.replace(/^Login - /, "")} />, document.getElementById("page") as HTMLElement);
document.querySelector("input")?.focus();
