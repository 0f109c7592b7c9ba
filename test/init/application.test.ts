import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { count, inOrder, ready, run, script, service, start, status } from "./support.ts";

const BANNER = "/!\\ No application to start: /startapp.sh is missing or not executable. /!\\";
const startScript = (file) => ({ app: null, files: { "/startapp.sh": file } });

/** This machine's `true`, asking for a loader that no image has. */
function foreignProgram() {
  const bytes = readFileSync("/bin/true");
  bytes.write("/ld-other", bytes.indexOf("/ld-linux"));
  return { content: bytes, mode: 0o755 };
}

test.concurrent.each([
  [
    "is missing",
    { app: null, env: { KEEP_APP_RUNNING: "1" } },
    5,
    /\/startapp\.sh does not exist\..*COPY startapp\.sh/,
  ],
  ["is not executable", startScript("#!/bin/sh\n"), 5, /has mode 0644.*RUN chmod \+x \/startapp\.sh/],
  [
    "only root may run",
    startScript({ ...script(""), mode: 0o744 }),
    5,
    /User 1000 may not run \/startapp\.sh.*chmod 755/,
  ],
  ["is a folder", startScript({ folder: true }), 5, /is a folder.*mount's source is missing/],
  [
    "names a missing interpreter",
    startScript({ content: "#!/bin/zsh\n", mode: 0o755 }),
    126,
    /The interpreter '\/bin\/zsh' is not in this image/,
  ],
  ["needs a missing loader", startScript(foreignProgram()), 126, /The loader '\S+ld-other\S+' is not in this image/],
])("a /startapp.sh that %s is explained once", async (_, options, expectedCode, message) => {
  const { code, log } = await run(options);
  expect(log).toMatch(message);
  expect(count(log, "ERROR")).toBe(1);
  expect(log.includes(BANNER)).toBe(expectedCode === 5);
  expect(code).toBe(expectedCode);
});

test.concurrent.each([
  ["exit 0", "false", 0],
  ["exit 50", "off", 50],
  ["kill -KILL $$", "No", 137],
])("after %s, with KEEP_APP_RUNNING=%s, the container exits with %i", async (app, KEEP_APP_RUNNING, expected) => {
  expect((await run({ app, env: { KEEP_APP_RUNNING } })).code).toBe(expected);
});

test.concurrent("the application has its identity, umask, niceness and arguments, also from a CRLF script", async () => {
  const { log } = await run({
    app: null,
    env: {
      USER_ID: "2000",
      GROUP_ID: "3000",
      SUP_GROUP_IDS: "0, 44,9999",
      SUP_GROUP_IDS_INTERNAL_X: "7",
      UMASK: "077",
      APP_NICENESS: "4",
      APP_ARGUMENTS: " it's $HOME *\r\n\n--größe=1\n",
    },
    files: {
      "/startapp.sh": {
        content: '#!/bin/sh\r\ntouch /tmp/writable && echo "$(id -u) $(id -G) $(umask) $(nice) [$1] [$2] [$3] $#"\r\n',
        mode: 0o755,
      },
      "/etc/services.d/app/params": "two words\n",
    },
  });
  expect(log).toContain("[app         ] 2000 3000 7 44 9999 0077 4 [two words] [ it's $HOME *] [--größe=1] 3\n");
  expect(log).not.toContain("ignores its arguments");
  expect(count(log, "has Windows line ends")).toBe(1);
});

test.concurrent("APP_ARGUMENTS comes again with a restart, and a script that drops it is named", async () => {
  const env = { APP_ARGUMENTS: "/storage/a.txt", KEEP_APP_RUNNING: "1" };
  await (await start({ app: 'echo "got $1"', env })).waitForLog(/(got \/storage\/a\.txt.*){2}/s);
  expect((await run({ app: "exec true", env: { APP_ARGUMENTS: "a" } })).log).toMatch(
    /APP_ARGUMENTS is set, but \/startapp\.sh ignores its arguments.*"\$@"/,
  );
});

test.concurrent("a crash loop backs off, says so once, and can be cut short", async () => {
  const container = await start({ app: "date +started=%s%3N; exit 1", env: { KEEP_APP_RUNNING: "yes" } });
  await container.waitForLog(/(started=\d+.*){7}/s);
  const times = [...container.log.matchAll(/started=(\d+)/g)].map((match) => Number(match[1]));
  // The launches are at least 0.5 s apart four times, then 1 s and 2 s. A late first one shortens the sum.
  expect(times[6] - times[0]).toBeGreaterThan(4000);
  expect(count(container.log, "WARNING: Service 'app' has ended 5 times in a row")).toBe(1);
  await container.put({ "/startapp.sh": script("exec sleep infinity") });
  await container.sh("svc restart app");
  expect((await status(container, "app")).state).toBe("running");
});

test.concurrent("an application that ignores SIGTERM is killed after SERVICES_GRACETIME", async () => {
  const container = await ready({ app: "trap '' TERM; echo deaf; sleep 1000", env: { SERVICES_GRACETIME: "300" } });
  await container.waitForLog("] deaf");
  expect(await container.stop()).toBe(0);
  expect(container.log).toMatch(/did not exit within 300 ms.*\n.*'app' exited \(got signal SIGKILL\)/);
});

test.concurrent("a program that /startapp.sh does not exec gets SIGTERM and time to save", async () => {
  const container = await ready({
    app: "/program; echo unreached",
    files: {
      "/program": script("trap 'sleep 0.5; echo saved; exit' TERM; echo working; while :; do sleep 1000 & wait; done"),
    },
  });
  await container.waitForLog("] working");
  expect(await container.stop()).toBe(0);
  expect(container.log).toContain("] saved");
  expect(container.log).not.toContain("unreached");
});

test.concurrent("SIGINT stops the services in reverse order, each with its kill and finish programs", async () => {
  const container = await ready({
    env: { CONTAINER_DEBUG: "1", SERVICES_GRACETIME: "3000" },
    files: {
      ...service("first", {
        run: script("exec sleep 1000"),
        kill: script('echo "$(id -u) $PWD $(cat /proc/$1/comm)"'),
        finish: script('echo "status $1"'),
      }),
      ...service("stubborn", {
        run: script("trap '' TERM; touch /tmp/deaf; exec sleep 1000"),
        is_ready: script("test -e /tmp/deaf"),
        "first.dep": "",
      }),
      "/etc/services.d/app/stubborn.dep": "",
    },
  });
  await container.handle.kill({ signal: "SIGINT" });
  expect(await container.exited()).toBe(0);
  const lines = [
    "SIGINT received, shutting down...",
    "stopping service 'app'...",
    "stopping service 'stubborn'...",
    "stopping service 'first'...",
    "kill: 0 /etc/services.d/first sleep",
    "service 'first' exited (got signal SIGTERM).",
    "sending SIGTERM to all processes...",
    "sending SIGKILL to all processes...",
    "executing container finish scripts...",
  ];
  expect(inOrder(container.log, lines)).toEqual(lines);
  expect(container.log).toContain("finish: status 143");
});

test.concurrent("with no process left and none to come, the container exits with 0", async () => {
  const { code, log } = await run({
    files: {
      "/etc/services.d/app/disabled": "",
      ...service("forks", { run: script("trap '' HUP; (sleep 1; echo orphan ends) &"), sync: "" }),
    },
  });
  expect(inOrder(log, ["orphan ends", "no process is left"])).toEqual(["orphan ends", "no process is left"]);
  expect(code).toBe(0);
});
