import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { isOwnServer, socketAddress } from "../addresses.ts";
import type { Status } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { own, Sentence } from "../languages/own-text.tsx";
import { webData } from "../web-data.ts";
import { Problem } from "./card.tsx";
import { useFocus } from "./use-focus.ts";

function whereToFind(server: URL): string {
  // A link can name any server, which must not pass for this one.
  if (!isOwnServer(server)) return t("This password goes to another server, {host}.", { host: own(server.host) });
  return webData().vncPassword === "generated"
    ? t("The password is in the container's log, or in the terminal that started it. To see the log: {command}", {
        command: own("docker logs CONTAINER"),
      })
    : t("Whoever runs the container has chosen this password, usually with {name}.", { name: own("VNC_PASSWORD") });
}

export function PasswordForm({ problem, submit }: Extract<Status, { name: "password" }>): JSX.Element {
  const field = useFocus<HTMLInputElement>();
  useLayoutEffect(() => void (problem && field.current?.select()), [problem, submit]);
  const server = socketAddress("screen");
  const isOurs = isOwnServer(server);
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    const typed = field.current?.value ?? "";
    // Copied from the log, it often brings a space along.
    submit?.(isOurs && webData().vncPassword === "generated" ? typed.trim() : typed);
  };
  return (
    <form method="post" onSubmit={onSubmit}>
      <Problem text={problem} />
      {/* By this, a password manager tells apart the applications of one host. */}
      <input
        hidden
        readOnly
        name="username"
        autocomplete="username"
        value={isOurs ? webData().applicationName : server.host}
      />
      <label>
        {t("VNC password")}
        <input
          ref={field}
          class="field"
          name="password"
          type="password"
          autocomplete={isOurs ? "current-password" : "new-password"}
          aria-describedby="password-hint"
          required
        />
      </label>
      <p id="password-hint" class="hint">
        <Sentence text={whereToFind(server)} />
      </p>
      <button type="submit" class="button primary" disabled={!submit}>
        {t("Connect")}
      </button>
    </form>
  );
}
