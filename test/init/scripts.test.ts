import { beforeAll, describe, expect, test } from "vitest";
import { inOrder, ready, run, script, start, utf16 } from "./support.ts";

const init = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, file]) => [`/etc/cont-init.d/${name}`, file]));
const finish = { "/etc/cont-finish.d/50-finish.sh": script("echo finishing") };

describe("a start and an end with scripts", () => {
  let result;

  beforeAll(async () => {
    result = await run({
      app: "echo from the app; exit 10",
      env: { APP_VERSION: "1.2", CONTAINER_DEBUG: 1 },
      files: {
        ...init({
          "09-early.sh": script("true"),
          "10-pkgs-mirror.sh": script("echo replaced"),
          "50-reader.sh": script(
            'cat; echo "user $(id -u), umask $(umask)"; echo ":::bare"; echo complaint >/dev/stderr; printf unfinished',
          ),
          "51-plain.sh": "#!/bin/sh\necho unwanted\n",
          "52-link.sh": { link: "50-reader.sh" },
          "53-windows.sh": {
            content: '\uFEFF#!/usr/bin/env bash\r\nif true; then\r\n  echo "I am $0"\r\nfi\r\n',
            mode: 0o755,
          },
          "54-wide.sh": { content: utf16("#!/bin/sh\r\necho wide\r\n"), mode: 0o755 },
          "54-legacy.sh": { content: Buffer.from("#!/bin/sh\r\n# caf\xe9\r\necho legacy\r\n", "latin1"), mode: 0o755 },
          "55-bare.sh": { content: "echo no first line\n", mode: 0o755 },
          "56-daemon.sh": script("sleep 1000 &"),
        }),
        "/etc/cont-finish.d/10-fails.sh": script("echo sorry >&2; exit 3"),
        ...finish,
      },
    });
  });

  test("the debug log has each stage, with scripts among the built-in steps", () => {
    const steps = `08-clear-tmp-dir 09-early 09-var-dirs 10-check-app-niceness 10-clean-logmonitor-states 10-init-users
      10-pkgs-mirror 10-set-tmp-dir-perms 10-xdg-runtime-dir 15-install-pkgs 50-reader 85-take-config-ownership 89-info`;
    const lines = [
      "[init        ] container is starting...",
      "[cont-env    ] loading container environment variables...",
      "[cont-env    ] container environment variables initialized.",
      "[cont-secrets] loading container secrets...",
      "[cont-secrets] container secrets loaded.",
      "[cont-init   ] executing container initialization scripts...",
      ...steps
        .split(/\s+/)
        .flatMap((name) =>
          ["executing...", "terminated successfully."].map((text) => `[cont-init   ] ${name}.sh: ${text}`),
        ),
      "[cont-init   ] all container initialization scripts executed.",
      "[init        ] giving control to process supervisor.",
      ...[
        "loading services...",
        "loading service 'default'...",
        "service 'logrotate' is disabled.",
        "all services loaded.",
        "starting services...",
        "starting service 'app'...",
        "all services started.",
      ].map((text) => `[supervisor  ] ${text}`),
      "[app         ] from the app",
      "[supervisor  ] service 'app' exited (with status 10).",
      "[supervisor  ] service 'app' exited, shutting down...",
      "[supervisor  ] sending SIGTERM to all processes...",
      "[finish      ] executing container finish scripts...",
      "[finish      ] 10-fails.sh: sorry",
      "[finish      ] 10-fails.sh: terminated with error 3.",
      "[finish      ] 50-finish.sh: finishing",
      "[finish      ] all container finish scripts executed.",
    ].map((line) => `${line}\n`);
    expect(inOrder(result.log, lines)).toEqual(lines);
  });

  test("the application's code is the container's, whatever finish scripts return", () => {
    expect(result.code).toBe(10);
  });

  test("a script runs as root with empty input, and all its output is logged", () => {
    for (const line of [
      "50-reader.sh: user 0, umask 0022",
      "\nbare",
      "50-reader.sh: complaint",
      "50-reader.sh: unfinished",
    ]) {
      expect(result.log).toContain(`${line}\n`);
    }
  });

  test("links are skipped silently, and other files with a warning", () => {
    expect(result.log).not.toContain("52-link.sh");
    expect(result.log).toContain(" 51-plain.sh: WARNING: not executable, ignoring.\n");
    expect(result.log).not.toContain("unwanted");
  });

  test("a script replaces the built-in step of its name", () => {
    expect(result.log).toContain("10-pkgs-mirror.sh: replaced");
  });

  test("scripts from Windows run under their own name, with a warning", () => {
    expect(result.log).toContain("53-windows.sh: I am /etc/cont-init.d/53-windows.sh\n");
    expect(result.log).toContain("WARNING: /etc/cont-init.d/53-windows.sh has Windows line ends");
    expect(result.log).toContain("54-wide.sh: wide\n");
    expect(result.log).toContain("54-legacy.sh: legacy\n");
    expect(result.log).toContain("55-bare.sh: no first line\n");
  });

  test("the box names the application", () => {
    expect(result.log).toMatch(
      /^│ Application: +DockerApp +│\n│ Application Version: +1\.2 +│\n│ Docker Image Version: +n\/a +│\n│ Docker Image Platform: +linux\//m,
    );
  });
});

test.concurrent("a failing init script ends the start with its status, and no finish script runs", async () => {
  const { code, log } = await run({
    files: { ...init({ "50-bad.sh": script("exit 200"), "51-next.sh": script("true") }), ...finish },
  });
  expect(log).toContain(" 50-bad.sh: terminated with error 200.\n");
  expect(log).not.toMatch(/51-next|finishing/);
  expect(code).toBe(200);
});

test.concurrent("an init script's missing interpreter is named", async () => {
  const { code, log } = await run({
    files: init({ "50-py.sh": { content: "#!/usr/bin/env python3\n", mode: 0o755 } }),
  });
  expect(log).toMatch(/ERROR: The interpreter 'python3' is not in this image.*add-pkg python3/);
  expect(code).toBe(126);
});

test.concurrent.each(["/etc/cont-init.d/50-slow.sh", "/etc/cont-env.d/SLOW"])(
  "a stop during %s ends it and starts nothing",
  async (path) => {
    const container = await start({
      env: { CONTAINER_DEBUG: 1 },
      files: { [path]: script("echo waiting >&2; sleep 1000"), ...finish },
    });
    await container.waitForLog(": waiting");
    expect(await container.stop()).toBe(0);
    expect(container.log).toContain("finishing");
    expect(container.log).not.toMatch(/85-take|starting service|ERROR/);
  },
);

test.concurrent("/etc/services.d/exit takes over at the end", async () => {
  const { code, log } = await run({
    app: "exit 7",
    files: { "/etc/services.d/exit": script('echo "got $1"; exit 8'), ...finish },
  });
  expect(log).toContain("got 7");
  expect(log).not.toContain("finishing");
  expect(code).toBe(8);
});

test.concurrent("a niceness below 0 needs SYS_NICE", async () => {
  const refused = await run({ env: { APP_NICENESS: "-5" } });
  expect(refused.log).toMatch(/10-check-app-niceness\.sh: ERROR: .*--cap-add=SYS_NICE/);
  expect(refused.code).toBe(6);
  const allowed = await run({
    app: 'echo "niceness $(nice)"',
    env: { APP_NICENESS: "-5" },
    host: { CapAdd: ["SYS_NICE"] },
  });
  expect(allowed.log).toContain("niceness -5");
});

test.concurrent("a restart empties /tmp and /run, spares mounts, and makes the folders anew", async () => {
  const container = await ready({
    env: { XDG_RUNTIME_DIR: "/srv/runtime", USER_ID: "2000", GROUP_ID: "3000" },
    config: { Volumes: { "/tmp/deep/my mount": {}, "/run/mounted": {} } },
    host: { Ulimits: [{ Name: "nofile", Soft: 1500, Hard: 4000 }] },
    app: 'echo "files $(ulimit -Sn)"; exec sleep infinity',
  });
  await container.sh(`touch /tmp/old /tmp/deep/old "/tmp/deep/my mount/kept" /run/old /run/mounted/kept /srv/runtime/old /config/safe
    ln -s /config /tmp/link; mkdir /var/run/logmonitor; chmod 755 /tmp`);
  await container.stop();
  await (await container.start()).waitForLog("files 1500");
  expect(
    await container.sh("find /tmp /run /srv /config -name old -o -name kept -o -name safe -o -name logmonitor | sort"),
  ).toBe("/config/safe\n/run/mounted/kept\n/tmp/deep/my mount/kept");
  expect(
    await container.sh("stat -c '%a %u:%g' /tmp /tmp/run /config /config/log /config/var/tmp /srv/runtime | xargs"),
  ).toBe("1777 0:0 755 0:0 755 2000:3000 755 2000:3000 1777 2000:3000 700 2000:3000");
  expect(await container.sh("readlink /var/log /var/tmp /var/run /var/lock | xargs; ls /config")).toBe(
    "/config/log /config/var/tmp /run /run/lock\nlog\nmachine-id\nsafe\nvar",
  );
});

test.concurrent("a mount at XDG_RUNTIME_DIR is the user's only if it is empty, and is never emptied", async () => {
  const container = await ready({ env: { XDG_RUNTIME_DIR: "/session" }, config: { Volumes: { "/session": {} } } });
  expect(await container.sh("stat -c '%a %u' /session")).toBe("700 1000");
  await container.sh("touch /session/bus; chown 1234 /session; chmod 755 /session");
  await container.stop();
  await (await container.start()).ready();
  expect(await container.sh("stat -c '%a %u' /session; ls /session")).toBe("755 1234\nbus");
});
