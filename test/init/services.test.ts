import { beforeAll, describe, expect, test } from "vitest";
import { count, environmentOf, inOrder, ready, run, script, service, status, utf16 } from "./support.ts";

const idle = (body = "") => script(`${body}\nexec sleep infinity`);
const once = (body) => ({ run: script(body), sync: "" });
const unwanted = { wanted: false };

describe("one container with many services", () => {
  let container;
  const said = (name) =>
    [...container.log.matchAll(new RegExp(`^\\[${name} *\\] (.*)$`, "gm"))].map((match) => match[1]);

  beforeAll(async () => {
    const many = Array.from({ length: 64 }, (_, index) =>
      service(`many${index}`, { run: { link: "/bin/true" }, sync: "" }),
    );
    container = await ready({
      env: { UMASK: "077", INHERITED: "yes" },
      files: {
        ...Object.assign({}, ...many),
        ...service("defaults", once('echo "$(id -u) $(id -G) $(umask) $(nice) $PWD"')),
        ...service("chosen", {
          ...once('echo "$(id -u) $(id -G) $(umask) $(nice) $PWD"'),
          ...{
            uid: "daemon\r\n",
            gid: utf16(" 4 \r\n"),
            sgid: "audio\r\n\r\n555\r\n",
            priority: script("echo noise >&2; echo 3"),
          },
          ...{ umask: { content: "027\n", mode: 0o777 }, workdir: "/usr\n" },
        }),
        ...service("linked", {
          run: { link: "/opt/real" },
          sync: "",
          uid: { link: "/defaults/service/uid" },
          umask: { link: "/defaults/service/umask" },
        }),
        "/opt/real": script('echo "$0 $(umask)"'),
        ...service("params", { ...once('echo "$# [$1] [$2]"'), params: `one two\r\n\n $HOME\n${"x\n".repeat(30)}` }),
        ...service("replaced", {
          run: { link: "/usr/bin/env" },
          sync: "",
          environment: "A=1 2\nodd.name=x\n",
          environment_extra: "B=2",
        }),
        ...service("cleared", { run: { link: "/usr/bin/env" }, sync: "", environment: "" }),
        ...service("extended", { run: idle(), environment_extra: "B=2=3\r\n" }),
        ...service(
          "terminal",
          once(`test -t 1 && echo "own $(cut -d' ' -f5,6 /proc/$$/stat | sed "s/$$/me/g")" >/dev/tty
          printf 'a\\rb\\n\\n\\n'; echo c >/dev/stderr; echo ':::bare line'; ls -l /proc/$$/fd | grep -c ptmx; printf last`),
        ),
        ...service("off", { run: idle(), disabled: script("true"), "behind-off.dep": "" }),
        ...service("behind-off", { run: idle() }, unwanted),
        ...service(
          "group",
          { "slow.dep": "", "declined.dep": "no", "off.dep": "yes", "then.dep": script("echo on") },
          unwanted,
        ),
        ...service(
          "slow",
          {
            run: idle("sleep 0.4; touch /tmp/slow"),
            is_ready: script(
              'test -e /tmp/slow && test -d "/proc/$1" && test "$(id -u) $PWD" = "0 /etc/services.d/slow"',
            ),
          },
          unwanted,
        ),
        ...service("then", once("sleep 0.2; touch /tmp/then"), unwanted),
        ...service("declined", { run: idle() }, unwanted),
        ...service("after-group", { ...once("ls /tmp/slow /tmp/then | xargs"), "group.dep": "" }),
        ...service("unhurried", { run: idle(), min_running_time: undefined }),
        ...service("after-unhurried", { run: idle(), "unhurried.dep": "" }),
        ...service("hen", { ...once("true"), "egg.dep": "" }),
        ...service("egg", { ...once("true"), "hen.dep": "" }, unwanted),
        ...service("tolerated", {
          run: script("exit 3"),
          min_running_time: "60000",
          ignore_failure: "",
          finish: script('echo "$1" >/tmp/finished'),
        }),
        ...service("comes-back", { run: idle(), respawn: "TRUE" }),
        ...service("ticks", { run: script("echo tick"), interval: "1" }),
        ...service("overruns", { run: idle(), interval: "1" }),
        ...service("monthly", { run: script("echo month"), interval: "Monthly" }),
        ...service("forgotten", { run: idle() }, unwanted),
        ...service("a-service-with-a-long-name", { ...once("true"), "Respawn.txt": "" }),
      },
    });
  });

  test("defaults: the application's ids, no groups, umask 0022, its own folder", () => {
    expect(said("defaults")).toEqual(["1000 1000 0022 0 /etc/services.d/defaults"]);
  });

  test("uid, gid, sgid, umask, priority and workdir apply, however their files were saved", () => {
    expect(said("chosen")).toEqual(["1 4 29 555 0027 3 /usr"]);
    expect(container.log).not.toContain("noise");
  });

  test("run is started by its resolved path, and settings follow links", () => {
    expect(said("linked")).toEqual(["/opt/real 0077"]);
  });

  test("params has one argument a line", () => {
    expect(said("params")).toEqual(["32 [one two] [ $HOME]"]);
  });

  test("environment replaces, and environment_extra adds", async () => {
    expect(said("replaced").sort()).toEqual(["A=1 2", "odd.name=x"]);
    expect(said("cleared")).toEqual([]);
    const { pid } = await status(container, "extended");
    expect(await environmentOf(container, pid, { user: "app" })).toMatchObject({ B: "2=3", INHERITED: "yes" });
  });

  test("a service has its own session and terminal, and no other service's", () => {
    expect(said("terminal")).toEqual(["own me me", "a", "b", "c", "0", "last"]);
    expect(container.log).toContain("\nbare line\n");
  });

  test("dependents wait for is_ready and sync through a group, but not for what is off", () => {
    expect(said("after-group")).toEqual(["/tmp/slow /tmp/then"]);
    expect(container.log).toContain("service 'off' is disabled.");
    expect(container.log).not.toMatch(/behind-off|declined/);
  });

  test("by default, a service has to run for 500 ms before its dependents start", async () => {
    const bornAt = async (name) =>
      10 * (await container.sh(`cut -d' ' -f22 /proc/${(await status(container, name)).pid}/stat`));
    expect((await bornAt("after-unhurried")) - (await bornAt("unhurried"))).toBeGreaterThanOrEqual(490);
  });

  test("cycles and 64 services are fine", () => {
    expect(container.log.match(/service '(hen|egg|many\d+)' exited \(with status 0\)/g)).toHaveLength(66);
  });

  test("ignore_failure lets the start go on, and finish gets the status", async () => {
    expect(container.log).toMatch(
      /service 'tolerated' failed to be started: It exited \(with status 3\).*goes on without it/,
    );
    expect(await container.sh("cat /tmp/finished")).toBe("3");
  });

  test("a forgotten folder and a misnamed file get their fix", () => {
    expect(container.log).toContain("Add the empty file /etc/services.d/default/forgotten.dep");
    expect(container.log).toMatch(/Respawn\.txt is not a name that services know.*Rename it to respawn\./);
  });

  test("tags grow to the longest name", () => {
    expect(container.log).toContain(`[${"supervisor".padEnd(26)}] all services started.`);
  });

  test("respawn brings a service back", async () => {
    const before = await status(container, "comes-back");
    await container.sh(`kill -KILL ${before.pid}`);
    await container.waitForLog(/'comes-back' exited \(got signal SIGKILL\).*restarting service 'comes-back'\./s);
    await expect.poll(() => status(container, "comes-back")).toMatchObject({ state: "running", restarts: 1 });
  });

  test("an interval service repeats quietly, and skips a turn while it runs", async () => {
    await container.waitForLog(/(\] tick\n.*){3}/s);
    await container.waitForLog("ERROR: service 'overruns' is still running");
    expect(container.log).not.toMatch(/(starting service 'ticks'|'ticks' exited)/);
    expect(said("monthly")).toEqual(["month"]);
  });

  test("the FIFO obeys every line, and refuses what cannot be restarted", async () => {
    expect(await container.sh("stat -c '%F %U:%G %a' /tmp/.cinit_cmd")).toBe("fifo root:cinit 660");
    await container.sh(
      "printf 'other\\nrestart:\\nrestart:nope\\nrestart:group\\nrestart:off\\nrestart:app\\n' >/tmp/.cinit_cmd",
    );
    await container.waitForLog("restarting service 'app'.");
    for (const text of [
      "service not found: ''",
      "service not found: 'nope'",
      "'group' is a group",
      "'off' is disabled. Nothing",
      "restart request for service 'app' received.",
    ]) {
      expect(container.log).toContain(text);
    }
  });

  test("svc stops, starts and restarts, and the health check follows the application", async () => {
    expect(await container.sh("svc stop app")).toBe("service 'app' is stopped.");
    expect(await container.exec("healthcheck")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("'app' is down"),
    });
    await container.sh("svc start app && healthcheck");
    const { pid } = await status(container, "app");
    await container.sh("svc restart app");
    expect(await container.sh("svc status")).toMatch(new RegExp(`^app +running +(?!${pid} )\\d+`, "m"));
    expect(await container.exec("svc stop nope")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("service not found"),
    });
    expect(await container.exec("svc stop app", { user: "app" })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Only root"),
    });
    expect((await container.exec("svc frobnicate")).code).toBe(1);
    expect(await container.stop()).toBe(0);
  });
});

test.concurrent.each([
  [
    "a missing dependency",
    { run: idle(), "nope.dep": "" },
    /could not load service 'nope': There is no folder.*remove \/etc\/services\.d\/bad\/nope\.dep/,
  ],
  ["a run that is not executable", { run: "#!/bin/sh\n" }, /could not load service 'bad': .*mode 0644.*chmod \+x/],
  ["an unparsable value", { run: idle(), umask: "1000" }, /could not load service 'bad': .*umask gives '1000'.*octal/],
  ["an unknown user", { run: idle(), uid: "nobody-here" }, /uid gives 'nobody-here'.*name in \/etc\/passwd/],
  ["a failing setting", { run: idle(), params: script("exit 4") }, /params failed with status 4/],
  ["respawn with sync", { run: idle(), respawn: "", sync: "" }, /both respawn and sync/],
  ["respawn with interval", { run: idle(), respawn: "", interval: "daily" }, /both respawn and interval/],
  [
    "an early exit",
    { run: script("true"), min_running_time: "60000" },
    /service 'bad' failed to be started: It exited \(with status 0\).*add the empty file \S+sync\./,
  ],
  ["a failing sync service", once("exit 9"), /service 'bad' failed to be started: It exited \(with status 9\)/],
  [
    "dying before is_ready",
    { run: script("sleep 0.3"), is_ready: script("exit 1"), ready_timeout: "600000" },
    /before it was ready/,
  ],
  [
    "an is_ready that cannot run",
    { run: idle(), is_ready: "#!/bin/sh\n", ready_timeout: "600000" },
    /is_ready has mode 0644/,
  ],
  [
    "never being ready",
    { run: idle(), is_ready: script("exit 1"), ready_timeout: "5" },
    /not ready after 10000 ms.*ready_timeout/,
  ],
  [
    "a closed workdir",
    { run: idle(), workdir: "/root" },
    /with status 50.*User 1000 cannot enter the working folder \/root \(EACCES\)/s,
  ],
  ["a refused priority", { run: idle(), priority: "-3" }, /with status 50.*SYS_NICE/s],
  [
    "a run that its user may not execute",
    { run: { ...idle(), mode: 0o700 } },
    /with status 126.*User 1000 may not run \S+bad\/run/s,
  ],
])("%s stops the container with 1 and one message", async (_, files, message) => {
  const { code, log } = await run({ files: { ...service("bad", files), "/etc/services.d/app/bad.dep": "" } });
  expect(log).toMatch(message);
  expect(count(log, "ERROR")).toBe(1);
  expect(log).not.toContain("starting service 'app'");
  expect(log).toContain("all container finish scripts executed.");
  expect(code).toBe(1);
});

test.concurrent("shutdown_on_terminate outranks respawn", async () => {
  const { code, log } = await run({
    files: service("vital", { run: script("exit 42"), respawn: "", shutdown_on_terminate: "" }),
  });
  expect(inOrder(log, ["service 'vital' exited, shutting down...", "restarting"])).toHaveLength(1);
  expect(code).toBe(42);
});

test.concurrent("a flood of output is held back at its source, and the stop still comes", async ({ expect }) => {
  const container = await ready({
    files: {
      ...service("lines", { run: script("exec yes") }),
      ...service("endless", { run: script("exec tr '\\0' x </dev/zero") }),
    },
  });
  await expect.poll(() => container.log.length).toBeGreaterThan(2_000_000);
  expect(container.log).toContain(`] ${"x".repeat(16_384)}\n`);
  expect(await container.stop()).toBe(0);
  expect(container.log).not.toContain("SIGKILL");
});
