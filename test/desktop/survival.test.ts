import { beforeAll, expect, test } from "vitest";
import { status } from "../init/support.ts";
import { readyContainer } from "../support/container.ts";

let container;
const works = {
  web: () => fetch(container.url).then((response) => expect(response.status).toBe(200)),
  dbus: () =>
    container.until(
      "dbus-send --bus=unix:path=/tmp/dbus.base --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.ListNames",
    ),
  openbox: () => container.until("wmctrl -m && test -e /var/run/openbox/openbox.ready"),
  fastcompmgr: () => container.until("xwininfo -name picom"),
};

async function killAndAwaitReturn(name) {
  const { pid, restarts } = await status(container, name);
  await container.sh(`kill -KILL ${pid}`);
  await expect.poll(() => status(container, name)).toMatchObject({ state: "running", restarts: restarts + 1 });
  await container.until("healthcheck");
}

beforeAll(async () => {
  container = await readyContainer({ app: "(sleep 0 &); exec xterm", env: { KEEP_APP_RUNNING: "1" } });
});

test.each(Object.keys(works))("%s returns after SIGKILL, and the application is undisturbed", async (name) => {
  await killAndAwaitReturn(name);
  await works[name]();
  expect((await status(container, "app")).restarts).toBe(0);
});

test("the X server returns after SIGKILL, with everything that needs it", async () => {
  await killAndAwaitReturn("xvnc");
  await container.until(
    "wmctrl -lx | grep -i xterm && xrdb -query | grep Xft && xprop -root _XROOTPMAP_ID | grep 'pixmap id'",
  );
  expect(await container.sh("ls -A /tmp /tmp/.X11-unix | grep -E '^(X|\\.X.*lock)'")).toBe("X0");
  expect(container.log).not.toContain("ERROR");
});

test("nothing is restarted against an X server that is slow to die", async () => {
  const slow = await readyContainer({ app: "exec xterm", env: { KEEP_APP_RUNNING: "1" } });
  const processor = await slow.sh("awk '{ print $39 }' /proc/self/stat");
  for (const restarts of [1, 2, 3, 4]) {
    // Only a service that has run for a while is restarted at once.
    await slow.until("xwininfo -name picom && wmctrl -lx | grep -i xterm && test $(ps -o etimes= -C picom) -ge 1");
    const { pid } = await status(slow, "xvnc");
    const logged = slow.log.length;
    // At the lowest priority on a busy processor, the server gives way to each client whose socket it closes.
    await slow.sh(`for pid in $(ps -eo pid=); do taskset -acp ${processor} $pid; done
      chrt -aip 0 ${pid}
      (while grep -q 'Name:.Xvnc' /proc/${pid}/status; do :; done) &
      kill -KILL ${pid}; wait`);
    await expect.poll(() => slow.log.slice(logged)).toContain("restarting service 'fastcompmgr'");
    expect(/restarting service '(\w+)'/.exec(slow.log.slice(logged))[1]).toBe("xvnc");
    await expect.poll(() => status(slow, "xvnc")).toMatchObject({ state: "running", restarts });
  }
  expect(slow.log).not.toContain("ERROR");
});

test("no zombie is left", async () => {
  await container.until("! ps -eo stat= | grep Z");
});

test.each(["xvnc", "web"])("the health check fails while %s hangs", async (name) => {
  const { pid } = await status(container, name);
  const result = await container.exec(`kill -STOP ${pid}; healthcheck; code=$?; kill -CONT ${pid}; exit $code`);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(`'${name}' does not answer`) });
  await container.sh("healthcheck");
});

test("the image's HEALTHCHECK is that command", async () => {
  await container.sh((await container.handle.inspect()).Config.Healthcheck.Test.slice(1));
});

test("docker kill and docker start come back clean", async () => {
  await container.handle.kill();
  await container.exited();
  await (await container.start()).ready();
  await container.until("wmctrl -lx | grep -i xterm && healthcheck");
  expect(container.log).not.toMatch(/ERROR|WARNING(?!: There is no login)/);
});

test("on a stop, the application keeps its X server until it has saved", async () => {
  const saving = await readyContainer({
    app: "trap 'sleep 1.5; xdpyprobe; exit' TERM; echo working; sleep 1000 & wait",
  });
  await saving.waitForLog("] working");
  expect(await saving.stop()).toBe(0);
  expect(saving.log).toContain("DISPLAY ':0' is available?  yes");
});
