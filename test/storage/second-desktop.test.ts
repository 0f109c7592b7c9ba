import { test } from "vitest";
import { openFileManager } from "../features/sockets.ts";
import { docker, readyContainer, runContainer, script, startContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { hostFolder, warningsIn } from "./host.ts";

const WAITING = /Another desktop, with the host name '(\w+)', is using this \/config\. This one waits/;
const on = (folder, more = {}, target = "/config") => ({
  image: images.gui,
  ...more,
  env: { WEB_FILE_MANAGER: 1, ...more.env },
  host: { Binds: [folder.on(target)], ...more.host },
});

test.concurrent.for(["stop", "kill"])(
  "a second desktop touches nothing, and starts at the first one's %s",
  async (end, { expect }) => {
    const folder = await hostFolder();
    const first = await readyContainer(on(folder));
    const files = await openFileManager(first);
    await files.ask("upload", "/config/letter", { size: 4 });
    await files.send(Buffer.from("de"));

    // As a start script does that deletes every lock file.
    if (end === "kill") await folder.sh("cp -p .desktop.lock copy; mv copy .desktop.lock");
    const finish = { "/etc/cont-finish.d/50-mark.sh": script("touch /config/finished") };
    const [second, third] = await Promise.all(
      [{}, { env: { USER_ID: 2000, KUBERNETES_SERVICE_HOST: "cluster" }, files: finish }].map((more) =>
        startContainer(on(folder, more)),
      ),
    );
    expect((await second.waitForLog(WAITING))[1]).toBe(first.id.slice(0, 12));
    await second.until("healthcheck 2>&1 | grep 'ERROR: Another desktop'");
    // Or the rollout would never stop the first.
    await third.until("healthcheck");
    expect(await third.stop()).toBe(0);
    await files.send(Buffer.from("ar"));
    expect((await files.ask("finishUpload")).error).toBeUndefined();
    expect(await folder.sh("cat letter; find . ! -uid 1000 -o -name finished")).toBe("dear");

    await first.handle[end]();
    await second.ready();
    await second.until("healthcheck");
  },
);

test.concurrent("a container that only reads the volume neither waits nor makes another wait", async ({ expect }) => {
  const folder = await hostFolder();
  const reader = () => readyContainer(on(folder, { env: { TAKE_CONFIG_OWNERSHIP: 0 } }, "/config:ro"));
  await (await readyContainer(on(folder))).stop();
  const others = [await reader(), await readyContainer(on(folder)), await reader()];
  others.push(await readyContainer(on(folder, { image: images.headless })));
  expect(others.map(({ log }) => log).join()).not.toContain("Another desktop");
});

test.concurrent("locked-down desktops with other ids wait for each other too", async () => {
  const folder = await hostFolder("chmod 777 .");
  const first = await readyContainer(on(folder, { user: "1000:1000" }));
  const second = await startContainer(on(folder, { user: "2000:2000", env: { TAKE_CONFIG_OWNERSHIP: 0 } }));
  await second.waitForLog(WAITING);
  await first.stop();
  await second.waitForLog("the other desktop has stopped");
});

// A system call filter stands in for such a share: ENOLCK.
test.concurrent("on a file system without locks, the desktop starts and says what it cannot do", async ({ expect }) => {
  const filter = {
    defaultAction: "SCMP_ACT_ALLOW",
    syscalls: [{ names: ["flock"], action: "SCMP_ACT_ERRNO", errnoRet: 37 }],
  };
  const folder = await hostFolder("mkdir .app; ln -s old-7 .app/SingletonLock");
  const { code, log } = await runContainer(
    on(folder, { app: "true", host: { SecurityOpt: [`seccomp=${JSON.stringify(filter)}`] } }),
  );
  expect([code, warningsIn(log)]).toEqual([0, [expect.stringContaining("/config has no locks")]]);
  expect(await folder.sh("ls .app")).toBe("");
});

// ramfs stands in for a share: it is none of the local file systems that the desktop knows.
test.concurrent("on a share, a lock on the file alone holds a desktop back, as another machine's would", async () => {
  const Name = `share-${process.pid}`;
  await docker.createVolume({ Name, DriverOpts: { type: "ramfs", device: "ramfs" } });
  atEnd(() => docker.getVolume(Name).remove());
  const host = { Binds: [`${Name}:/config`] };
  const command = ["/opt/base/libexec/flock", "/config/.desktop.lock", "sh", "-c", "echo held; exec sleep infinity"];
  const machine = await startContainer({ image: images.headless, host, command });
  await machine.waitForLog("held");
  const desktop = await startContainer({ image: images.gui, host });
  await desktop.waitForLog("Another desktop is using this /config.");
  await machine.handle.kill();
  await desktop.ready();
});

test.concurrent("a link or a pipe in place of the lock gains the application nothing", async ({ expect }) => {
  for (const plant of ["ln -s /etc/cont-env.d/HOME", "mkfifo"]) {
    const folder = await hostFolder(`${plant} .desktop.lock; chown -hR 1000:1000 .`);
    const { log } = await runContainer(on(folder, { app: 'echo "home $(cat /etc/cont-env.d/HOME)"' }));
    expect([log, await folder.sh("stat -c %F .desktop.lock")]).toEqual([
      expect.stringContaining("home /config\n"),
      "regular file",
    ]);
  }
});
