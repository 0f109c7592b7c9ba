import { once } from "node:events";
import { beforeAll, describe, expect, test } from "vitest";
import { inOrder } from "../init/support.ts";
import { createContainer, docker, readyContainer, runContainer, script } from "../support/container.ts";
import { buildExample, memcachedStats } from "./example.ts";

const AWKWARD = `two\nlines, 'quotes', "$(id)" and \`id\` \\\n`;
let image;
const options = (more) => ({ image, app: null, ports: [], ...more });
const myInit = (args, more) => runContainer(options({ command: ["/sbin/my_init", ...args], ...more }));

beforeAll(async () => {
  image = await buildExample("phusion-memcached");
});

describe("the example, with more scripts and services", () => {
  let container;
  const saver = (name) => ({
    [`/etc/service/${name}/run`]: script(
      `trap 'sleep 4 && echo saved; exit' TERM; echo "$(id -un) $HOME $FROM_SCRIPT"; while :; do sleep 1000 & wait; done`,
    ),
  });

  beforeAll(async () => {
    container = await readyContainer(
      options({
        ports: [11211],
        env: { GIVEN: "by docker", PATH: "/own/bin:/usr/bin:/bin" },
        files: {
          "/etc/container_environment/GIVEN": "by the file",
          "/etc/container_environment/AWKWARD": `${AWKWARD}\n`,
          "/etc/container_environment/DOOMED": "x",
          "/etc/container_environment/LANG": "C.UTF-8\r\n",
          "/etc/my_init.d/20-first": script(
            "echo first; cd /etc/container_environment; echo set >FROM_SCRIPT; rm DOOMED; useradd -G docker_env member",
          ),
          "/etc/my_init.d/30-second": script(
            'echo "second: $FROM_SCRIPT ${DOOMED-gone} $GIVEN $LANG $(id -u) ${PATH%%:*}"',
          ),
          "/etc/my_init.d/40-notes.txt": "not a script",
          "/etc/rc.local": script("echo local"),
          "/run/made-by-the-build": "",
          "/etc/service/resting/run": script("exec sleep 1000"),
          "/etc/service/resting/down": "",
          ...saver("one"),
          ...saver("two"),
        },
      }),
    );
  });

  test("scripts run in order, each with what the ones before it set", async () => {
    const lines = [
      "20-first: first",
      "30-second: second: set gone by docker C.UTF-8 0 /own/bin",
      "rc.local: local",
      "starting service 'one'",
    ];
    expect(inOrder(container.log, lines)).toEqual(lines);
    await container.waitForLog(/\[one +\] root \/root set/);
    await container.sh("test -e /run/made-by-the-build");
  });

  test("the daemon runs as the account that the build made, with its pid beside it", async () => {
    await expect.poll(() => memcachedStats(container)).toMatchObject({ limit_maxbytes: String(32 << 20) });
    const { pid } = await memcachedStats(container);
    expect(await container.sh(`cat /etc/service/memcached/supervise/pid; stat -c %U /proc/${pid}`)).toBe(
      `${pid}\nmemcache`,
    );
  });

  test("it is restarted whenever it ends", async () => {
    const { pid } = await memcachedStats(container);
    await container.sh(`kill ${pid}`);
    await expect.poll(async () => (await memcachedStats(container)).pid).toMatch(new RegExp(`^(?!${pid}$)\\d+$`));
  });

  test("sv", async () => {
    const before = await container.sh("sv status memcached");
    expect(before).toMatch(/^run: memcached: \(pid \d+\) \d+s$/);
    expect(
      await container.sh("sv down memcached; sv status memcached resting; cat /etc/service/memcached/supervise/pid"),
    ).toMatch(/^down: memcached: \d+s\ndown: resting: \d+s$/);
    const after = await container.sh(
      "sv up memcached resting; sv -w 5 restart /etc/service/memcached; sv status memcached resting",
    );
    expect(after).toMatch(/^run: memcached: .*\nrun: resting: /);
    expect(after.split(")")[0]).not.toBe(before.split(")")[0]);
    expect(await container.exec("sv status nope")).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^fail: nope/),
    });
  });

  test("the dumps are exact, and closed to all but root and docker_env", async () => {
    expect((await container.exec('. /etc/container_environment.sh; printf %s "$AWKWARD"')).stdout).toBe(AWKWARD);
    expect(JSON.parse(await container.sh("cat /etc/container_environment.json"))).toMatchObject({
      AWKWARD,
      GIVEN: "by docker",
      FROM_SCRIPT: "set",
    });
    for (const file of ["/GIVEN", ".sh", ".json"]) {
      expect(await container.sh(`/sbin/setuser member cat /etc/container_environment${file}`)).toContain("by docker");
      expect((await container.exec(`/sbin/setuser memcache cat /etc/container_environment${file}`)).stderr).toContain(
        "Permission denied",
      );
    }
  });

  test("setuser sets ids, groups, HOME and USER", async () => {
    expect(await container.sh("/sbin/setuser member sh -c 'echo $(id -un) $(id -Gn) $HOME $USER'")).toBe(
      "member member docker_env /home/member member",
    );
    expect((await container.exec("/sbin/setuser nope true")).code).toBe(1);
  });

  test("a second my_init is refused", async () => {
    expect(await container.exec("/sbin/my_init -- true")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("already running"),
    });
  });

  test("daemons that take 4 s to save do so side by side", async () => {
    await container.waitForLog(/\[two +\] root/);
    expect(await container.stop()).toBe(0);
    expect(container.log).toMatch(/stopping service 'one'.*\] saved.*\] saved/s);
    expect(container.log).not.toContain("SIGKILL");
  });
});

test.concurrent("a command gets the container's input and output, after the services, and its status is the container's", async () => {
  const command = ["/sbin/my_init", "--", "sh", "-c", "sv status memcached | cut -c-4; id -u; tr a-z A-Z; exit 7"];
  const container = await createContainer(options({ command, config: { OpenStdin: true, StdinOnce: true } }));
  const stream = await container.handle.attach({ stream: true, stdin: true, stdout: true, hijack: true });
  let output = "";
  docker.modem.demuxStream(stream, { write: (text) => (output += text) }, null);
  const ended = once(stream, "end");
  await container.start();
  stream.end("typed\n");
  await ended;
  expect(output).toMatch(/^run:\n0\n.*TYPED\n$/s);
  expect(await container.exited()).toBe(7);
  expect(container.log).toContain("stopping service 'memcached'");
});

test.concurrent("a shell on a terminal has job control, and Ctrl-C is its own", async ({ expect }) => {
  const container = await createContainer(
    options({ command: ["/sbin/my_init", "--quiet", "--", "bash"], config: { OpenStdin: true, Tty: true } }),
  );
  const stream = await container.handle.attach({ stream: true, stdin: true, stdout: true, hijack: true });
  let screen = "";
  stream.on("data", (text) => (screen += text));
  await container.handle.start();
  await expect.poll(() => screen).toContain("# ");
  stream.write("\x03");
  // The shell discards what it reads before its next prompt.
  await expect.poll(() => screen).toMatch(/\^C.*# /s);
  stream.write("sh -c 'echo sleep$((1+1)); exec sleep 1000'\n");
  await expect.poll(() => screen).toContain("sleep2");
  stream.write("\x03");
  await expect.poll(() => screen).toMatch(/sleep2.*# /s);
  stream.write("exit 3\n");
  expect((await container.handle.wait()).StatusCode).toBe(3);
  expect(screen).not.toContain("no job control");
});

test.concurrent("the options skip scripts and services, and silence the rest", async () => {
  const { code, log } = await myInit([
    "--skip-startup-files",
    "--skip-runit",
    "--quiet",
    "--",
    "sh",
    "-c",
    'echo "$CACHE_MEGABYTES ${MEMCACHED_OPTIONS-unset}"; ls /etc/service/memcached',
  ]);
  expect([code, log]).toEqual([0, "32 unset\nrun\n"]);
});

test.concurrent.each([
  [["--help"], {}, 0, "usage: my_init"],
  [["--loud"], {}, 2, "my_init has no option '--loud'"],
  [["--", "no-such-program"], {}, 127, "'no-such-program' cannot be run (ENOENT)"],
  [[], { "/etc/my_init.d/50-bad": script("exit 9") }, 9, "50-bad failed with status 9"],
  [[], { "/etc/rc.local": script("exit 8") }, 8, "rc.local failed with status 8"],
])("my_init %j with %j exits with %i", async (args, files, expectedCode, message) => {
  const { code, log } = await myInit(args, { files });
  expect(log).toContain(message);
  expect(code).toBe(expectedCode);
});

test.concurrent("with nothing to do, it runs until it is stopped", async () => {
  const container = await readyContainer(options({ command: ["/sbin/my_init", "--skip-runit"] }));
  await container.sh("healthcheck");
  expect(await container.stop()).toBe(0);
  expect(container.log).toContain("SIGTERM received");
});

test.concurrent("on the desktop image, services get the screen and may share a name with ours", async () => {
  const container = await readyContainer({
    app: 'echo "$(id -un) $HOME"; exec sleep 1000',
    files: {
      "/etc/service/nginx/run": script("xdpyprobe; exec sleep 1000"),
      "/etc/services-available/web/run": script("xdpyprobe; exec sleep 1000"),
      "/etc/services.d/web/web": { link: "/etc/services-available/web" },
    },
  });
  for (const line of [/\[nginx\.own +\] DISPLAY.*yes/, /\[web\.own +\] DISPLAY.*yes/, /\[app +\] app \/config/])
    await container.waitForLog(line);
  expect(await container.until("sv status nginx && healthcheck")).toMatch(/^run: nginx/);
});
