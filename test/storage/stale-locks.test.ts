// With files as the programs write them. `npm run test:apps` has the real programs.
import { test } from "vitest";
import { readyContainer, runContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { hostFolder, warningsIn } from "./host.ts";

const LOCK = `lock() { mkdir -p "$(dirname "$1")"; printf "$2" >"$1"; }; link() { mkdir -p "$(dirname "$1")"; ln -s "$2" "$1"; }`;
const qt = (host) => `'27\\nfeatherpad\\n${host}\\n\\n0f8fad5b-d9cb-469f-a165-70867728950e\\n'`;
const office = (host) => `'[Lockdata]\\r\\nUser=app\\r\\nHost=${host}\\r\\nStamp=9D44\\r\\nIPCServer=true\\r\\n\\r\\n'`;
const document = (host, profile = "/config/xdg/config/libreoffice/4") =>
  `',app,${host},31.12.2026 13:18,file://${profile};'`;
const left = (folder) =>
  folder.sh(
    "find . \\( -iname '*lock*' -o -name '.#*' \\) ! -name .desktop.lock ! -type d | LC_ALL=C sort | xargs -d '\\n'",
  );

test.concurrent.for([
  ["root", undefined],
  ["--user", "1000:1000"],
])("as %s, the locks of an earlier container go, and those of other computers stay", async ([, user], { expect }) => {
  const folder = await hostFolder("mkdir config profile storage; chown -R 1000:1000 .");
  const Binds = ["config:/config", "profile:/config/.mounted", "storage:/storage"].map(folder.on);
  const start = (Hostname, app) =>
    runContainer({ image: images.gui, user, app, host: { Binds }, config: { Hostname } });
  await start(
    "old",
    `${LOCK}; cd /config
    link xdg/config/chromium/SingletonLock old-28; link profile/lock 172.17.0.2:+27; lock .app/a/b/db.lock ${qt("old")}
    lock xdg/config/libreoffice/4/.lock ${office("old")}; lock .gnupg/ring.lock '  27\\nold\\n'
    lock xdg/config/libreoffice/4/user/registrymodifications.xcu '<node oor:name="file:///storage/cache/a%%20b.odt">'
    lock '/storage/cache/.~lock.a b.odt#' ${document("old")}; lock 'letters/.~lock.b.odt#' ${document("old")}
    link .mounted/ours/SingletonLock old-28; link .mounted/theirs/SingletonLock laptop-5
    lock '/storage/.~lock.c.odt#' ${document("laptop")}; lock 'letters/.~lock.d.odt#' ${document("laptop")}
    lock xdg/config/darktable/data.db.lock '28\\0'; link '/storage/.#e.txt' app@old.29:17; link '/storage/.#f.txt' app@laptop.29:17
    lock /storage/db/lock 28; lock pin.lock 1234; lock yarn.lock '# yarn'; lock clock.txt '12\\nnoon\\nold\\n'`,
  );
  const { log } = await start("new", "true");
  expect(await left(folder)).toBe(
    "./config/clock.txt ./config/letters/.~lock.d.odt# ./config/pin.lock ./config/yarn.lock ./profile/theirs/SingletonLock ./storage/.#f.txt ./storage/.~lock.c.odt# ./storage/db/lock",
  );
  expect(await folder.sh("cat config/.desktop.lock")).toBe("new\nold");
  expect(log).toContain(
    "'/config/xdg/config/chromium/SingletonLock' is a lock of the host 'old', from an earlier run.",
  );
  expect(warningsIn(log)).toEqual([expect.stringContaining("is a lock of the host 'laptop', on a mount")]);
});

test.concurrent("a volume from a release that recorded no host names opens too", async ({ expect }) => {
  const folder = await hostFolder(`${LOCK}; link .config/Code/SingletonLock 363cb218aee5-28
    lock xdg/config/libreoffice/4/.lock ${office("363cb218aee5")}; lock '.~lock.a.odt#' ${document("363cb218aee5")}
    chown -hR 99:100 .; chmod 700 .config`);
  await runContainer({ image: images.gui, app: "true", host: { Binds: [folder.on("/config")] } });
  expect(await left(folder)).toBe("");
  expect(await folder.sh("cat .desktop.lock")).toMatch(/^[\da-f]{12}$/);
});

test.concurrent("after a kill, a lock goes although the host is the same, unless its program still runs", async ({
  expect,
}) => {
  const folder = await hostFolder(
    `${LOCK}; lock .a/held.lock ${qt("desk")}; link .b/lock 10.0.0.1:+5; touch .b/.parentlock`,
  );
  await folder.sh(`for held in '.a/held.lock' '--fcntl .b/.parentlock'; do
    /opt/base/libexec/flock $held sleep 999 >/dev/null 2>&1 & while /opt/base/libexec/flock -n $held true; do sleep 0.05; done; done`);
  const container = await readyContainer({
    image: images.gui,
    host: { Binds: [folder.on("/config")] },
    config: { Hostname: "desk" },
  });
  await container.sh(`${LOCK}; lock /config/xdg/data/app/lockfile ${qt("desk")}`, { user: "app" });
  await container.handle.kill();
  await container.exited();
  await (await container.start()).ready();
  expect(await left(folder)).toBe("./.a/held.lock ./.b/.parentlock ./.b/lock");
  expect(warningsIn(container.log)).toEqual(Array(2).fill(expect.stringContaining("whose program is still running")));
});
