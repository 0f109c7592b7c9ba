// Accounts, sessions, links and logs, when their files are out of reach or their writers are interrupted.
import { describe, expect, test } from "vitest";
import { ask, enter, LOGIN, logIn, openSocket, socketStatus } from "../access/clients.ts";
import { readyContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { passPassword } from "../viewer/page-client.ts";
import { hostFolder } from "./host.ts";

const FILE = "/config/webauth-htpasswd";
const LINKS = "/config/webauth-sessions-of-guests.json";
const PLAIN_LOGIN = { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 };

async function desktop(host) {
  const container = await readyContainer({ image: images.gui, env: PLAIN_LOGIN, host });
  const owner = { cookie: (await logIn(container.url)).cookie };
  const get = (path, headers = owner) => ask(container.url, path, { headers });
  const body = JSON.stringify({ access: "view", seconds: 30 * 86_400 });
  const headers = { ...owner, "content-type": "application/json" };
  const share = () => ask(container.url, "/sharing/links", { method: "POST", headers, body });
  return { container, owner, get, share };
}

/** Stops webauth-user at the first call of that function of node:fs on the password file or a draft of it. */
const pausedAt = (call, args) => `cat >/tmp/pause.cjs <<'END'
const fs = require("fs"), real = fs.${call};
fs.${call} = (...args) => { fs.${call} = real; fs.closeSync(fs.openSync("/tmp/paused", "w")); process.kill(process.pid, "SIGSTOP"); return real(...args); };
END
  /opt/base/libexec/run-js -r /tmp/pause.cjs /opt/base/bin/webauth-user ${args} >/tmp/said 2>&1 & echo $! >/tmp/pid
  wait $!; echo "status $?"; cat /tmp/said`;

describe.concurrent("webauth-user", () => {
  async function withUsers(target) {
    const folder = await hostFolder(
      "for name in a b c; do echo $name':{SHA}PL9ZqGAXjnLsLGUPPrxC5rGBTY0='; done >webauth-htpasswd",
    );
    const container = await readyContainer({ image: images.gui, host: { Binds: [folder.on(target)] } });
    // The lock is made to look as it would after ten seconds.
    const whenPaused = () =>
      container.until(`grep -q '^State:.T' /proc/$(cat /tmp/pid)/status && touch -d @0 ${FILE}.lock`);
    return { folder, container, whenPaused, users: () => folder.sh("cut -d: -f1 webauth-htpasswd | xargs") };
  }

  test.for([
    ["fsyncSync", "/config"],
    ["renameSync", "/config"],
    ["renameSync", `webauth-htpasswd:${FILE}`],
  ])(
    "that has lost its lock at %s, with the mount %s, fails and undoes nothing",
    async ([call, target], { expect }) => {
      const { container, whenPaused, users } = await withUsers(target);
      const first = container.sh(pausedAt(call, "del a"));
      await whenPaused();
      expect(await container.sh("webauth-user del b; kill -CONT $(cat /tmp/pid)")).toBe("Deleted user b.");
      expect(await first).toMatch(
        /^status 1\nERROR: Another program wrote .* Nothing has changed\. Run the command again\.$/,
      );
      expect(await users()).toBe("a c");
    },
  );

  test.for(["the next change", "the next start"])(
    "that is killed leaves no hashes after %s",
    async (cure, { expect }) => {
      const { folder, container, whenPaused, users } = await withUsers("/config");
      const copies = () => folder.sh("grep -rl '{SHA}' . | wc -l");
      const killed = container.sh(pausedAt("renameSync", "del a"));
      await whenPaused();
      await Promise.all([container.sh("kill -KILL $(cat /tmp/pid)"), killed]);
      expect([await copies(), await users()]).toEqual(["2", "a b c"]);
      if (cure === "the next change") await container.sh("webauth-user del b");
      else await container.stop().then(async () => (await container.start()).ready());
      expect(await copies()).toBe("1");
    },
  );
});

test.concurrent.for([
  ["is root's", `cp ${FILE} /config/new; chmod 600 /config/new; mv /config/new ${FILE}`, `chown app ${FILE}`, true],
  ["is empty", `cp ${FILE} /config/away; : >${FILE}`, `cat /config/away >${FILE}`, false],
  ["is missing", `mv ${FILE} /config/away`, `mv /config/away ${FILE}`, false],
])(
  "a password file that %s lets no one in meanwhile, and ends nothing",
  async ([, spoil, mend, staysConnected], { expect }) => {
    const { container, owner, get, share } = await desktop();
    const link = `/${JSON.parse((await share()).text).path}`;
    const statuses = async () => [(await get("/webdata.json")).status, (await get(link, {})).status];
    const viewer = await openSocket(container.url, "/websockify", owner);
    await enter(viewer.wire);
    // When this one has expired and is gone from the disk, the sweeps have run several times.
    const headers = { ...owner, "content-type": "application/json" };
    await ask(container.url, "/sharing/links", { method: "POST", headers, body: '{"access":"control","seconds":3}' });
    await container.sh(spoil);
    expect(await statuses()).toEqual([302, 403]);
    await container.until(`! grep -q control ${LINKS}`);
    if (staysConnected) expect(viewer.socket.readyState).toBe(viewer.socket.OPEN);
    else await viewer.closed;
    await container.sh(`svc restart web; ${mend}`);
    expect(await statuses()).toEqual([200, 302]);
    viewer.socket.terminate();
  },
);

test.concurrent("a file of links that cannot be read is neither replaced nor forgotten", async ({ expect }) => {
  const { container, get, share } = await desktop();
  const link = `/${JSON.parse((await share()).text).path}`;
  await container.sh(`chown 0 ${LINKS}; svc restart web`);
  expect([(await get(link, {})).status, (await share()).status]).toEqual([403, 503]);
  await container.sh(`chown app ${LINKS}`);
  await expect.poll(async () => (await get(link, {})).status).toBe(302);
});

test.concurrent.for([
  ["full", "! cat /dev/zero >/config/filler", "rm /config/filler"],
  ["closed", "chmod 555 /config", "chmod 755 /config"],
])("on a %s /config no link is made, and one that is confirmed is on the disk", async ([, spoil, mend], { expect }) => {
  const { container, get, share } = await desktop({ Tmpfs: { "/config": "size=2m" } });
  await container.sh(spoil);
  expect(await share()).toMatchObject({
    status: 503,
    text: expect.stringContaining("could not be saved. None was made."),
  });
  await container.sh(mend);
  const { id } = JSON.parse((await share()).text);
  await container.sh("svc restart web");
  expect(JSON.parse((await get("/sharing/links")).text)).toMatchObject([{ id }]);
});

test("on a full disk too, removing the last user ends that user's sessions for good", async () => {
  const { container, get } = await desktop({ Tmpfs: { "/config": "size=2m" } });
  await container.sh(`cp ${FILE} /tmp/backup; ! cat /dev/zero >/config/filler; webauth-user del ada`);
  await container.until("! grep -q ada /config/webauth-sessions.json");
  await container.sh(`cat /tmp/backup >${FILE}`);
  expect((await get("/webdata.json")).status).toBe(302);
});

test("a logout counts while the VNC password's file cannot be read, and other sessions outlast that", async () => {
  const container = await readyContainer({ image: images.gui, env: { VNC_PASSWORD: "secret", WEB_FILE_MANAGER: 1 } });
  const [leaving, staying] = [await passPassword(container.url, "secret"), await passPassword(container.url, "secret")];
  const status = ({ headers }) => socketStatus(container.url, "/ws-filemanager", headers);
  await container.sh("chown 0 /tmp/.vncpass");
  expect([await status(staying), (await ask(container.url, "/logout", { headers: leaving.headers })).status]).toEqual([
    401, 302,
  ]);
  await container.sh("chown app /tmp/.vncpass");
  expect([await status(staying), await status(leaving)]).toEqual([101, 401]);
  staying.socket.terminate();
});

test("a log that is mounted by itself grows on, and no old log is lost", async () => {
  const folder =
    await hostFolder(`mkdir -p config/log/nginx; for age in 1 2 3 4 5 6; do echo $age >config/log/nginx/access.log.$age; done
    truncate -s 10M access.log; chown 1000 access.log`);
  const Binds = ["config:/config", "access.log:/config/log/nginx/access.log"].map(folder.on);
  const container = await readyContainer({ image: images.gui, host: { Binds } });
  for (const path of ["/first", "/second"]) {
    await ask(container.url, path);
    await container.until(`grep -aq ${path} /config/log/nginx/access.log && svc restart web`);
  }
  expect(await folder.sh("cat config/log/nginx/access.log.* | xargs")).toBe("1 2 3 4 5 6");
  expect(container.log).toMatch(/access\.log cannot be rotated \(EBUSY\).*mount its folder instead/);
});
