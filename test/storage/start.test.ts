// What the start does to folders that are mounted where it tidies up.
import { test } from "vitest";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { images } from "../support/images.ts";
import { hostFolder, warningsIn } from "./host.ts";

const DOCUMENTS = `mkdir -p 1000/deep run/theirs logmonitor openbox lock .hidden message-box-backup
  for file in letter .profile 1000/bus 1000/deep/file run/theirs/file logmonitor/state openbox/rc.xml; do echo $file >$file; done
  ln -s letter link; chown -R 1234:1234 1000 letter`;
const EVERYTHING = { WEB_AUDIO: 1, WEB_MICROPHONE: 1, WEB_PRINTING: 1, WEB_OPEN_LINKS: 1, DISPLAY_SCALE: "auto" };

test.concurrent.for([
  ["/tmp", {}],
  ["/run", {}],
  ["/var/run/logmonitor", {}],
  ["/run/user", { XDG_RUNTIME_DIR: "/run/user/1000" }],
  ["/run/user/1000/deep", { XDG_RUNTIME_DIR: "/var/run//user/1000/" }],
  ["/storage", { XDG_RUNTIME_DIR: "/tmp/../storage/1000" }],
  ["/tmp/run/user/app", {}],
  ["/run/openbox", {}],
])("two starts with a mount at %s and %j leave the host's files as they are", async ([target, env], { expect }) => {
  const folder = await hostFolder(`${DOCUMENTS}; chmod 777 .`);
  const before = await folder.survey();
  for (const _ of [1, 2]) {
    const { code } = await runContainer({ image: images.gui, app: "true", env, host: { Binds: [folder.on(target)] } });
    expect(code).toBe(0);
  }
  expect(await folder.survey()).toEqual(expect.arrayContaining(before));
});

test.concurrent.for([
  ["root", {}],
  ["--user", { user: "1000:1000", host: { ReadonlyRootfs: true, CapDrop: ["ALL"] } }],
])(
  "as %s, a start after a kill removes all of our files from a volume at /tmp, and no other",
  async ([, options], { expect }) => {
    const folder = await hostFolder("chmod 777 .");
    const container = await readyContainer({
      ...options,
      app: 'touch /tmp/saved "$XDG_RUNTIME_DIR/stale"; exec xlogo',
      env: { ...EVERYTHING, VNC_PASSWORD: "secret" },
      files: {
        "/etc/cont-init.d/08-list.sh": script('echo "has $(cd /tmp; find . ! -type d | LC_ALL=C sort | xargs)"'),
      },
      host: { ...options.host, Binds: [folder.on("/tmp")] },
    });
    await container.until("xdotool getactivewindow && healthcheck");
    await container.handle.kill();
    await container.exited();
    await (await container.start()).ready();
    expect(/has (.*)/.exec(container.log)[1].replaceAll("./", "")).toBe(
      ".X11-unix/X0 .cont-env-internal .group .gshadow .machine/id .passwd .shadow .zone/localtime saved",
    );
    await container.until("xdotool getactivewindow && healthcheck");
    expect(warningsIn(container.log).join()).not.toContain("/tmp");
  },
);

test.concurrent("the host's own /tmp keeps its X server's socket, and a second desktop on it stops", async ({
  expect,
}) => {
  const folder = await hostFolder("chmod 1777 .; mkdir -m 1777 .X11-unix; echo mine >.X11-unix/X1");
  const listen =
    "perl -MIO::Socket::UNIX -e '$s = IO::Socket::UNIX->new(Local => q(.X11-unix/X0), Listen => 9); sleep 999'";
  await folder.sh(`${listen} >/dev/null 2>&1 & until [ -S .X11-unix/X0 ]; do sleep 0.05; done; chown 1000 .X11-unix/*`);
  const identify = () => folder.sh("stat -c '%i %z' .X11-unix/X0 .X11-unix/X1");
  const [before, host] = [await identify(), { Binds: [folder.on("/tmp")] }];
  const named = await runContainer({ image: images.gui, host, env: { DISPLAY: ":0" } });
  expect([named.code, named.log]).toEqual([1, expect.stringContaining("X0 is mounted from outside, and is in use")]);
  const container = await readyContainer({ image: images.gui, host, app: 'echo "on $DISPLAY"; exec sleep infinity' });
  await container.waitForLog("] on :2");
  const second = await runContainer({ image: images.gui, host });
  expect([second.code, second.log]).toEqual([1, expect.stringContaining("in another that has the same /tmp")]);
  expect([await container.sh("healthcheck"), await identify()]).toEqual(["healthy", before]);
});

test.concurrent.for([
  [
    "is closed to the application",
    "echo mine >letter",
    /cannot write to the folder that is mounted on \/tmp.*Let 1000:1000/,
  ],
  ["has a file of one of our names", "echo mine >.Xresources; chmod 1777 .", /has a \.Xresources of its own/],
])("a host's folder at /tmp that %s stops the start, and is unchanged", async ([, setUp, message], { expect }) => {
  const folder = await hostFolder(setUp);
  const before = await folder.survey();
  const { code, log } = await runContainer({ image: images.gui, host: { Binds: [folder.on("/tmp")] } });
  expect([code, log]).toEqual([1, expect.stringMatching(message)]);
  expect(await folder.survey()).toEqual(expect.arrayContaining(before));
});

test.concurrent.for([
  ["the engine has made", "true", "1777", 0],
  ["is sticky", "touch letter; chmod 1777 .", "1777", 0],
  ["is the application's user's", "chown 1000 .", "755", 1],
  ["anyone may empty", "touch letter; chmod 777 .", "777", 1],
])(
  "in a /tmp that %s, no one becomes root through the account files",
  async ([, setUp, mode, isRestricted], { expect }) => {
    const folder = await hostFolder(setUp);
    const app = "touch /tmp/new && grep NoNewPrivs /proc/self/status";
    const { log } = await runContainer({ image: images.headless, app, host: { Binds: [folder.on("/tmp")] } });
    expect([await folder.sh("stat -c %a ."), log]).toEqual([
      mode,
      expect.stringContaining(`NoNewPrivs:\t${isRestricted}`),
    ]);
    expect(warningsIn(log)).toHaveLength(isRestricted);
  },
);

test.concurrent("a /run that is closed to the application is no obstacle, and is unchanged", async ({ expect }) => {
  const folder = await hostFolder("chown 1234:1234 .; chmod 750 .");
  const { code } = await runContainer({ image: images.gui, app: "true", host: { Binds: [folder.on("/run")] } });
  expect([code, await folder.sh("stat -c '%u %a' .")]).toEqual([0, "1234 750"]);
});

test.concurrent("a folder that is mounted over the former web server's keeps its files", async ({ expect }) => {
  const folder = await hostFolder("echo 'auth_basic Desk;' >auth.conf");
  const before = await folder.survey();
  const { code, log } = await runContainer({ image: images.gui, host: { Binds: [folder.on("/var/tmp/nginx")] } });
  expect([code, log]).toEqual([1, expect.stringContaining("auth.conf has 'auth_basic Desk;'")]);
  expect(await folder.survey()).toEqual(expect.arrayContaining(before));
});

test.concurrent("a start on a full /config says so, and goes on", async ({ expect }) => {
  const { code, log } = await runContainer({
    image: images.gui,
    app: "ls -A /config",
    host: { Tmpfs: { "/config": "size=64k" } },
    files: { "/etc/cont-init.d/01-fill.sh": script("! cat /dev/zero >/config/filler") },
  });
  expect([code, log]).toEqual([0, expect.stringMatching(/WARNING: \/config is full \(ENOSPC\).*Free some space/)]);
  expect(log).not.toContain("write-test");
});
