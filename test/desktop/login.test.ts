import { expect, test } from "vitest";
import { readyContainer, runContainer, script } from "../support/container.ts";

const REPORT = 'echo "login: $SHELL $USER $LOGNAME $XDG_SESSION_TYPE $(getent passwd "$(id -u)" | cut -d: -f7)"';

test.concurrent("a terminal finds a shell and runs what is typed, and root's scripts are not told that they are app", async () => {
  const container = await readyContainer({
    ports: [],
    app: "exec xterm",
    files: { "/etc/cont-init.d/50-who.sh": script('echo "user=[$USER]"') },
  });
  await container.until("xdotool getactivewindow");
  await container.sh(["xdotool", "type", `${REPORT} $0 >/tmp/typed\n`]);
  expect(await container.until("grep login /tmp/typed")).toBe("login: /bin/bash app app x11 /bin/bash bash");
  expect(container.log).toContain("user=[]");
  // The bus starts some terminals.
  expect(await container.sh("cat /proc/$(pgrep dbus-daemon)/environ", { user: "app" })).toContain("SHELL=/bin/bash");
  expect(await container.sh("getent passwd root")).toMatch(/nologin$/);
});

test.concurrent.each([
  ["a user's own values", { env: { SHELL: "/bin/dash", USER: "ada" } }, "/bin/dash ada app x11 /bin/dash"],
  ["an empty SHELL, under --user", { env: { SHELL: "" }, user: "1000:1000" }, "/bin/bash app app x11 /bin/bash"],
  ["USER_ID=0", { env: { USER_ID: 0 } }, "/bin/bash root root x11 /bin/bash"],
  ["no bash", { files: { "/etc/cont-init.d/01-no-bash.sh": script("rm /bin/bash") } }, "/bin/sh app app x11 /bin/sh"],
])("the login with %s", async (_, options, expected) => {
  expect((await runContainer({ app: REPORT, ...options })).log).toContain(`login: ${expected}\n`);
});
