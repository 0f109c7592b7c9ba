import { expect, test } from "vitest";
import { count, ready, run, script, utf16 } from "./support.ts";

const folderOf = (parent) => (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, content]) => [`${parent}/${name}/${file}`, content]));
const notificationFolder = folderOf("/etc/logmonitor/notifications.d");
const matching = (word) => script(`case $1 in *${word}*) ;; *) exit 1 ;; esac`);
const notification = (name, files) =>
  notificationFolder(name, {
    filter: matching(name),
    title: name,
    desc: script('echo "<$1>"'),
    level: "ERROR",
    source: "/config/app.log",
    ...files,
  });
const printer = (name) => script(`echo "${name} got $1|$2|$3"`);

test.concurrent("the log monitor follows logs and status files, and debounces", async () => {
  const container = await ready({
    files: {
      "/config/app.log": "each before the start\n",
      "/config/state": "state is low",
      ...notification("each", { target: "every\r\n", source: "/config/app.log\r\nlog:/config/later.log\r\n" }),
      ...notification("once", { title: utf16("Once\r\n"), level: { content: "warning\r\n", mode: 0o777 } }),
      ...notification("state", {
        source: "status:/config/state",
        target: "every",
        level: script("echo LOUD"),
        title: script("exit 1"),
      }),
      ...folderOf("/etc/cont-logmonitor/target.d")("every", { send: printer("every") }),
      ...folderOf("/etc/logmonitor/targets.d")("single", { send: printer("single"), debouncing: "0" }),
    },
  });
  const step = async (command, text) => {
    await container.sh(`cd /config; ${command}`, { user: "app" });
    await container.waitForLog(text);
  };
  expect(container.log).toContain("Monitoring log file: /config/app.log");
  await container.waitForLog("every got EXECERROR|<state is low>|EXECERROR");

  await step("printf 'once 1\\r\\nonce 2\\neach unfinished' >>app.log", "every got Once|<once 2>|WARNING");
  await step("echo ' $(id)' >>app.log", "every got each|<each unfinished $(id)>|ERROR");
  await step("echo each late >later.log", "<each late>");
  await step("echo each truncated, and longer than it was >later.log", "<each truncated, and longer than it was>");
  await step("mv later.log old.log; echo each rotated >later.log", "<each rotated>");
  await step("echo state is high >state", "<state is high>");

  expect(container.log).not.toContain("before the start");
  expect(count(container.log, "] WARNING: Once <once")).toBe(1);
  expect(count(container.log, "single got")).toBe(1);
  expect(count(container.log, "<each late>")).toBe(1);
  expect((await container.exec("logmonitor --help")).code).toBe(1);
  expect(await container.exec("logmonitor -c /nowhere")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("There is no target."),
  });
});

test.concurrent("a bad notification stops the start, with its cause", async () => {
  const { code, log } = await run({ files: notification("bad", { level: "LOUD" }) });
  expect(log).toMatch(/bad\/level gives 'LOUD'.*ERROR or WARNING or INFO/);
  expect(code).toBe(1);
});

test.concurrent("logrotate runs at the start as the application's user, with a packager's file however it was saved", async () => {
  const container = await ready({
    files: {
      "/config/log/a.log": "x".repeat(2000),
      "/config/log/b.log": "x".repeat(2000),
      "/etc/cont-logrotate.d/a": "/config/log/a.log {\n  size 1k\n}\n",
      "/etc/cont-logrotate.d/b": { content: "\uFEFF/config/log/b.log {\r\n  size 1k\r\n}\r\n", mode: 0o777, uid: 1234 },
    },
  });
  await container.until(
    "test -s /config/xdg/state/logrotate/logrotate.status && ls /config/log/a.log-2*.gz /config/log/b.log-2*.gz",
  );
  expect(
    await container.sh("stat -c '%U %s' /config/log/a.log; stat -c %a /config/xdg/state/logrotate/logrotate.status"),
  ).toBe("app 0\n640");
});
