// Five minutes of writing to a small /config, with the container killed and its disk filled at random moments.
// Whatever was confirmed has to hold after every kill. SOAK_SECONDS changes its length.
import { createHash, randomBytes, randomInt } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { ask, LOGIN, logIn } from "../access/clients.ts";
import { openFileManager } from "../features/sockets.ts";
import { docker, readyContainer, startContainer } from "../support/container.ts";
import { buildImages, images } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";

const SECONDS = Number(process.env.SOAK_SECONDS ?? 300);
const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const pick = (items) => items[randomInt(items.length || 1)];

/** A volume of 16 MB. It is in memory, so a container that does nothing else keeps it mounted. */
async function smallDisk() {
  const Name = `soak-${process.pid}`;
  await docker.createVolume({ Name, DriverOpts: { type: "tmpfs", device: "tmpfs", o: "size=16m" } });
  atEnd(() => docker.getVolume(Name).remove());
  const host = { Binds: [`${Name}:/config`] };
  return { host, outside: await startContainer({ image: images.headless, command: ["sleep", "infinity"], host }) };
}

test("the soak of /config", async () => {
  await buildImages();
  const { host, outside } = await smallDisk();
  const env = { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, WEB_FILE_MANAGER: 1 };
  const start = () => readyContainer({ image: images.gui, env, host });
  let container = await start();
  const owner = { cookie: (await logIn(container.url)).cookie };
  await container.sh("mkdir /config/uploads", { user: "app" });

  // What has been confirmed. An entry is left out while a change of it is under way or has no answer.
  const [links, users, uploads, loggedOut] = [new Map(), new Map(), new Map(), []];
  const offered = new Set();
  const send = (method, path, body) =>
    ask(container.url, path, {
      method,
      headers: { ...owner, ...(body && { "content-type": "application/json" }) },
      body,
    });

  const activities = {
    async links() {
      const live = [...links].filter(([, isLive]) => isLive);
      if (live.length < 5) {
        const answer = await send("POST", "/sharing/links", '{"access":"view","seconds":3600}');
        expect(answer.status).toBe(201);
        links.set(JSON.parse(answer.text).id, true);
      } else {
        const [id] = pick(live);
        links.delete(id);
        expect((await send("DELETE", `/sharing/links/${id}`)).status).toBe(204);
        links.set(id, false);
      }
    },
    async logouts() {
      const headers = { cookie: (await logIn(container.url)).cookie };
      expect((await ask(container.url, "/logout", { headers })).status).toBe(302);
      loggedOut.push(headers);
    },
    async accounts() {
      const [name, isAdded] = [`user${randomInt(5)}`, randomInt(2) === 1];
      users.delete(name);
      await container.sh(isAdded ? `echo $$ | webauth-user add ${name} --password-stdin` : `webauth-user del ${name}`);
      users.set(name, isAdded);
    },
    async uploads() {
      const [name, content] = [`file${randomInt(5)}`, randomBytes(randomInt(2 << 20))];
      const files = await openFileManager(container, { headers: owner });
      offered.add(sha256(content));
      uploads.delete(name);
      const { error } = await Promise.race([
        files.upload(`/config/uploads/${name}`, content, { overwrite: true }),
        files.socket.closed.then(() => ({ error: "closed" })),
      ]);
      files.socket.close();
      if (error) throw new Error(error);
      uploads.set(name, sha256(content));
    },
    async disk() {
      await delay(randomInt(2000));
      await outside.exec(randomInt(3) ? "rm -f /config/filler" : "cat /dev/zero >>/config/filler");
    },
  };

  async function checkPromises() {
    const status = async (path, headers) => (await ask(container.url, path, { headers })).status;
    expect(await status("/webdata.json", owner)).toBe(200);
    for (const headers of loggedOut.slice(-30)) expect(await status("/webdata.json", headers)).toBe(302);
    const listed = JSON.parse((await send("GET", "/sharing/links")).text).map(({ id }) => id);
    for (const [id, isLive] of links) expect(listed.includes(id), `link ${id}`).toBe(isLive);
    const names = (await container.sh("webauth-user list")).split("\n");
    for (const [name, isAdded] of users) expect(names.includes(name), name).toBe(isAdded);
    const sums = await outside.sh("cd /config/uploads; find . -type f -printf '%P\\0' | xargs -r0 sha256sum");
    const stored = new Map(
      sums
        .split("\n")
        .filter(Boolean)
        .map((line) => line.split("  ").reverse()),
    );
    for (const [name, sum] of stored) expect(offered.has(sum) && /^file\d$/.test(name), name).toBe(true);
    for (const [name, sum] of uploads) expect(stored.get(name), name).toBe(sum);
    await outside.until("! find /config -name '*.new' -o -name '*.damaged' -o -name '.write-test-*' | grep .");
  }

  const tally = Object.fromEntries(Object.keys(activities).map((name) => [name, { done: 0, failed: 0 }]));
  let [kills, fullStarts] = [0, 0];
  for (const end = performance.now() + SECONDS * 1000; performance.now() < end; kills++) {
    let isRunning = true;
    const working = Object.entries(activities).map(async ([name, act]) => {
      for (; isRunning; await delay(randomInt(100)))
        tally[name][
          await act().then(
            () => "done",
            () => "failed",
          )
        ]++;
    });
    await delay(randomInt(8000));
    await container.handle.kill();
    isRunning = false;
    await Promise.all([...working, container.exited()]);
    // A restart or an update, and sometimes a second kill in the middle of the start.
    if (randomInt(3) === 0) {
      await container.start();
      await delay(randomInt(600));
      await container.handle.kill();
      await container.exited();
    }
    container = randomInt(2) ? await (await container.start()).ready() : await container.remove().then(start);
    if (container.log.includes("/config is full")) fullStarts++;
    await checkPromises();
  }

  console.table(tally);
  console.log(`${kills} kills, and ${fullStarts} starts on a full disk.`);
  for (const [name, { done, failed }] of Object.entries(tally)) expect(done, name).toBeGreaterThan(failed / 4);
});
