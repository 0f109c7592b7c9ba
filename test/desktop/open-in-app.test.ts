import { expect, test } from "vitest";
import { status } from "../init/support.ts";
import { readyContainer, script, startContainer } from "../support/container.ts";

/** Without a file it shows a window. With one, it does what the file's name says. */
const APP = `case "$*" in
  "") exec xterm -T First ;;
  *broken*) echo "no such format"; exit 3 ;;
  *window*) exec xterm -T Second ;;
  *) printf '%s|' "$(id -u)" "$HOME" "$DISPLAY" "\${VNC_PASSWORD:-}" "$@" >/tmp/opened ;;
esac`;
const open = (container, words, options) => container.exec(["open-in-app", ...words], options);
const titles = (container, wanted) =>
  container.until(`[ "$(wmctrl -l | awk '{print $4}' | sort | xargs)" = "${wanted}" ]`);

test.concurrent("files, URLs and commands get the application's user and environment, and each failure is explained", async () => {
  const container = await readyContainer({
    ports: [],
    app: APP,
    env: { VNC_PASSWORD: "hush", USER_ID: 1234 },
    files: {
      ...Object.fromEntries(["a b é.txt", "-n", "broken", "window"].map((name) => [`/srv/${name}`, ""])),
      "/srv/closed": { mode: 0o600 },
      "/srv/saver": script("trap 'sleep 0.3; xdpyprobe -q && echo saved with a screen; exit' TERM; xmessage hi & wait"),
    },
  });
  const opened = () => container.sh("cat /tmp/opened && rm /tmp/opened");
  await container.sh("cd /srv && open-in-app 'a b é.txt' -n 'feed:https://example.org/?a b' file:///srv/-n");
  expect(await opened()).toBe("1234|/config|:0||/srv/a b é.txt|/srv/-n|feed:https://example.org/?a b|file:///srv/-n|");
  await container.sh("cd /srv && open-in-app -- ./-n", { user: "app" });
  expect(await opened()).toBe("1234|/config|:0||/srv/-n|");
  await container.sh(`cd /srv && open-in-app --command sh -c 'echo $USER $PWD $DBUS_SESSION_BUS_ADDRESS >/tmp/opened'`);
  expect(await opened()).toBe("app /srv unix:path=/tmp/dbus.base");

  for (const [words, code, message, options] of [
    [[], 1, /^usage/],
    [["/srv/-n", "gone.txt"], 1, /'\/tmp\/gone.txt' does not exist in the container. Nothing was opened/],
    [["/srv/closed"], 1, /user \(1234\) cannot read '\/srv\/closed'/],
    [["/srv/broken"], 3, /ended at once, with status 3.*no such format/s],
    [["--command", "nothing"], 127, /nothing: not found/],
    [["/srv/-n"], 1, /cannot act as the application's user/, { user: "4321" }],
  ]) {
    expect(await open(container, words, options)).toMatchObject({ code, stderr: expect.stringMatching(message) });
  }
  await container.sh("cp /bin/sleep /tmp/ssh-agent; open-in-app --command setsid -f /tmp/ssh-agent 600");
  expect(await status(container, "app")).toMatchObject({ state: "running", restarts: 0 });

  await open(container, ["/srv/window"]);
  await titles(container, "First Second");
  await container.sh("svc restart app");
  await titles(container, "First");
  await container.sh("pgrep -x ssh-agent");
  await container.put({ "/startapp.sh": script("exec xterm") });
  expect((await open(container, ["/srv/-n"])).stderr).toMatch(/'\/startapp.sh' ignores its arguments.*"\$@"/);

  expect((await open(container, ["--command", "/srv/saver"])).code).toBe(0);
  expect(await container.stop()).toBe(0);
  expect(container.log).toMatch(/request to open '\/srv\/window' received.*saved with a screen/s);
});

test.concurrent("a locked-down desktop is waited for and woken, and lasts until the last of the application's windows", async () => {
  const container = await startContainer({
    ports: [],
    app: APP,
    user: "1000:1000",
    env: { APP_START_ON_CONNECT: 1 },
    host: { ReadonlyRootfs: true, CapDrop: ["ALL"], Tmpfs: { "/tmp": "", "/run": "", "/config": "uid=1000" } },
    files: { "/srv/window": "" },
  });
  expect(await open(container, ["/srv/window"])).toMatchObject({ code: 0, stderr: "" });
  await titles(container, "First Second");
  expect((await open(container, ["/srv/window"], { user: "0" })).stderr).toContain("Leave --user out");
  await container.sh("wmctrl -c First");
  await container.waitForLog("service 'app' goes on as 'open-1'");
  await titles(container, "Second");
  await container.exec("wmctrl -c Second");
  expect(await container.exited()).toBe(0);
});
