import { expect, test } from "vitest";
import { readyContainer, startContainer } from "../support/container.ts";
import { count, inOrder, ready, run, script, status } from "./support.ts";

const files = {
  "/program": script(
    "trap 'sleep 0.3 && echo saved; exit' TERM; echo $$ >/tmp/pid; echo working; while :; do sleep 1000 & wait; done",
  ),
};
const FOLLOWED = "service 'app' goes on as";
const followedPid = async (container) => String((await status(container, "app")).pid);

test.concurrent.each([
  ["/program & sleep 0.5", {}],
  ["nohup sh -c 'exec /program >&3' 3>&1 &", { user: "1000:1000" }],
  ["(env -i setsid /program &) &", { host: { CapDrop: ["SYS_PTRACE", "KILL"] } }],
  ["exec perl -MPOSIX -e 'fork and exit; setsid; fork and exit; exec q(/program)'", {}],
])("after %s, the program is followed, restarted and given time to save", async (app, options) => {
  const container = await ready({ app, files, ...options });
  await container.waitForLog("] working");
  await container.waitForLog(FOLLOWED);
  const pid = await container.sh("cat /tmp/pid");
  await expect.poll(() => followedPid(container)).toBe(pid);
  await container.sh("healthcheck && svc restart app");
  await container.waitForLog(/working.*saved.*working/s);
  expect((await container.exec(`test -e /proc/${pid}`)).code).toBe(1);
  expect(await container.stop()).toBe(0);
  expect(count(container.log, "] saved")).toBe(2);
  expect(container.log).not.toContain("WARNING: Service");
});

test.concurrent("a launcher that fails keeps its status, and leaves no copy for the next launch", async () => {
  const app = "rm -f /tmp/pid; setsid /program & until [ -e /tmp/pid ]; do sleep 0.05; done; exit 7";
  expect((await run({ app, files })).code).toBe(7);
  const container = await ready({ app, files, env: { KEEP_APP_RUNNING: "1" } });
  await container.waitForLog(/(working.*){3}/s);
  expect(
    container.log
      .match(/working|saved/g)
      .slice(0, 5)
      .join(),
  ).toBe("working,saved,working,saved,working");
  await container.remove();
});

test.concurrent("a followed program that ignores SIGTERM is killed", async () => {
  const app = "setsid sh -c \"trap '' TERM; echo deaf; sleep 1000\" &";
  const container = await ready({ app, env: { SERVICES_GRACETIME: "300" } });
  await Promise.all([container.waitForLog("] deaf"), container.waitForLog(FOLLOWED)]);
  await container.sh("svc stop app && ! grep -qs sleep /proc/[0-9]*/comm");
  expect(container.log).toContain("did not exit within 300 ms");
});

test.concurrent("a program that ran in the foreground ends the container, and what it left is named", async () => {
  const { code, log } = await run({ app: "setsid /program & exec perl -e 'sleep 3'", files });
  const lines = ["has left 'program'", "has to stay in the foreground", "'app' exited (with status 0)", "] saved"];
  expect(inOrder(log, lines)).toEqual(lines);
  expect(code).toBe(0);
});

test.concurrent("a script that uses /dev/tty has it", async () => {
  expect((await run({ app: "echo reached >/dev/tty" })).log).toContain("] reached");
});

const close = (container, title) => container.until(`wmctrl -Fc ${title}`);
const HELPERS = "sleep 1000 & echo text | xclip; setsid sleep 1000 &";

test("xterm is followed through its own restart, and its end is the container's, despite helpers", async () => {
  const container = await readyContainer({
    app: `${HELPERS} xterm -T first -e /restart & sleep 1`,
    files: { "/restart": script("until [ -e /tmp/go ]; do sleep 0.1; done; trap '' HUP; setsid -f xterm -T second") },
  });
  await container.waitForLog(FOLLOWED);
  await container.until("wmctrl -l | grep first && touch /tmp/go");
  await container.waitForLog(/goes on as.*goes on as/s);
  await expect.poll(() => followedPid(container)).toBe(await container.until("pgrep -f '^xterm -T second'"));
  await close(container, "second");
  expect(await container.exited()).toBe(0);
});

// The last makes sure that the supervisor looks between the application's end and the script's.
test.each(["exec mousepad", "mousepad; true", "mousepad; sleep 0.3"])(
  "%s ends the container, despite helpers and their windows",
  async (app) => {
    const container = await startContainer({ app: `${HELPERS} xclock & ${app}` });
    await container.ready();
    await container.until("wmctrl -c Mousepad");
    expect(await container.exited()).toBe(0);
    expect(container.log).not.toContain(FOLLOWED);
  },
);

test("a program that the launcher has the session bus start is followed and stopped", async () => {
  const container = await readyContainer({
    app: "dbus-send --session --type=method_call --dest=test.Terminal / test.Terminal.Open; until pgrep xterm; do sleep 0.1; done; sleep 0.5",
    files: {
      "/usr/share/dbus-1/services/test.Terminal.service": "[D-BUS Service]\nName=test.Terminal\nExec=/usr/bin/xterm\n",
    },
  });
  await container.waitForLog(`${FOLLOWED} 'xterm'`);
  await container.sh("svc stop app && ! pgrep xterm");
  await container.remove();
});
