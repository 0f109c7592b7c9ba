import { beforeAll, describe, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { hostFile, lockedDown, readOnly, restart } from "./host-support.ts";
import { ready, run, script, start } from "./support.ts";

let idle;
beforeAll(async () => {
  idle = await start({ command: ["sleep", "infinity"] });
});
const bytesOf = async (path) => (await idle.exec(["cat", path])).bytes;

describe("time zones", () => {
  // The offset by TZ, the offset by /etc/localtime alone, and the name that ICU finds.
  const app = `echo "zone $(date -d @0 +%z) $(env -u TZ date -d @0 +%z) $(/opt/base/libexec/node -p 'Intl.DateTimeFormat().resolvedOptions().timeZone')"`;

  test.concurrent.for([
    ["US/Pacific", "-0800 -0800 America/Los_Angeles", {}],
    ["Asia/Tokyo", "+0900 +0900 Asia/Tokyo", { user: "1234:1234" }],
    [" europe/paris\r", "+0100 +0100 Europe/Paris", lockedDown()],
    ["CET", "+0100 +0100 Europe/Brussels", { host: readOnly }],
    ["<+03>-3", "+0300 +0000", {}],
  ])("TZ=%j gives %s", async ([TZ, expected, options], { expect }) => {
    const { log } = await run({ ...options, app, env: { TZ } });
    expect(log).toContain(`] zone ${expected}`);
    expect(log).not.toContain("WARNING");
  });

  test.concurrent("an unknown name gets a warning", async ({ expect }) => {
    const { log } = await run({ app, env: { TZ: "Europe/Pariss" } });
    expect(log).toMatch(/WARNING: TZ is 'Europe\/Pariss', .* If you meant Europe\/Paris,/);
    expect(log).toContain("] zone +0000 +0000 UTC");
  });

  test.concurrent.for([
    ["localtime", "an ordinary", {}],
    ["localtime", "a locked-down", lockedDown()],
    ["timezone", "an ordinary", {}],
    ["timezone", "a locked-down", lockedDown()],
  ])("a mounted /etc/%s reaches %s container's programs", async ([file, , options], { expect }) => {
    const content =
      file === "timezone" ? "\uFEFFAmerica/Chicago \r\n" : await bytesOf("/usr/share/zoneinfo/America/Chicago");
    const host = { ...options.host, Binds: [`${hostFile(content)}:/etc/${file}:ro`] };
    const { log } = await run({ ...options, host, app });
    expect(log).toContain("] zone -0600 -0600 America/Chicago");
    expect(log).not.toContain("WARNING");
  });

  test.concurrent("TZ outranks a mount, also after a restart, and the log says that they differ", async ({
    expect,
  }) => {
    const host = { Binds: [`${hostFile(await bytesOf("/usr/share/zoneinfo/Asia/Tokyo"))}:/etc/localtime:ro`] };
    const container = await restart(await ready({ host, env: { TZ: "US/Eastern" } }));
    expect(await container.sh("date -d @0 +%z")).toBe("-0500");
    expect(container.log).toContain("but /etc/localtime is mounted with another");
  });

  test.concurrent("a zone that the image was given applies", async ({ expect }) => {
    const files = { "/etc/localtime": { link: "/usr/share/zoneinfo/Asia/Tokyo" }, "/etc/timezone": "Etc/UTC\n" };
    const { log } = await run({ files, app: `${app}; cat /etc/timezone` });
    expect(log).toMatch(/\] zone \+0900 \+0900 Asia\/Tokyo\n.*\] Asia\/Tokyo\n/);
  });
});

describe("the machine id", () => {
  const IDS = "cat /etc/machine-id /var/lib/dbus/machine-id /config/machine-id | uniq";

  test.concurrent("is each volume's own, and lasts", async ({ expect }) => {
    const containers = await Promise.all([{}, { user: "1234:1234" }, lockedDown()].map(ready));
    const read = () => Promise.all(containers.map((container) => container.sh(IDS)));
    const ids = await read();
    for (const id of ids) expect(id).toMatch(/^[0-9a-f]{32}$/);
    expect(new Set(ids).size).toBe(3);
    await Promise.all(containers.map(restart));
    expect(await read()).toEqual(ids);
  });

  test.concurrent("is checked, and not the application's to change for root", async ({ expect }) => {
    const files = {
      "/config/machine-id": "\uFEFF0123ABCD-0123-ABCD-0123-ABCD0123ABCD\r\n",
      "/secret": { content: "f".repeat(32), mode: 0o600 },
    };
    const container = await ready({ files });
    await container.sh("! rm -f /tmp/.machine/id /tmp/.zone/localtime && ln -sf /secret /config/machine-id", {
      user: "app",
    });
    expect(await container.sh("cat /etc/machine-id")).toBe("0123abcd".repeat(4));
    await restart(container);
    expect(await container.sh("cat /etc/machine-id")).toMatch(/^(?!f{32})[0-9a-f]{32}$/);
    expect(container.log).toContain("WARNING: /config/machine-id is not a readable file");
  });
});

describe("shares", () => {
  test.concurrent.for([
    [{ env: { SUP_GROUP_IDS: 44 } }, 2345, "Set SUP_GROUP_IDS=44,2345."],
    [{ user: "1000:1000" }, 2345, "--group-add 2345 "],
    [{}, 0, "Let 1000:1000 write to that folder"],
  ])("with %j, the advice for root's /config of group %i is %s", async ([options, gid, advice], { expect }) => {
    const files = { "/config": { folder: true, gid, mode: 0o770 } };
    const { code, log } = await run({ ...options, files, host: { CapDrop: ["CHOWN"] } });
    expect([code, log]).toEqual([1, expect.stringContaining(advice)]);
    expect(log).not.toMatch(/_ID=0|--user 0|--group-add 0/);
  });

  const login = { WEB_AUTHENTICATION: 1, SECURE_CONNECTION: 1 };

  test.concurrent("a step that comes before the check of /config gives the same advice", async ({ expect }) => {
    const files = { "/config": { folder: true, gid: 2345, mode: 0o770 } };
    const { code, log } = await run({ image: images.gui, user: "1000:1000", files, env: login });
    expect([code, log]).toEqual([1, expect.stringMatching(/ERROR: .*--group-add 2345/)]);
    expect(log).not.toContain("machine-id");
    const asRoot = await run({ image: images.gui, files, host: { CapDrop: ["CHOWN", "DAC_OVERRIDE"] } });
    expect(asRoot.log).toMatch(/ERROR: .*SUP_GROUP_IDS=2345/);
  });

  // A system call filter stands in for the share, and another user's file for the modes that its mount imposes.
  test.concurrent("where chmod is refused, web login warns and works", async ({ expect }) => {
    const filter = { defaultAction: "SCMP_ACT_ALLOW", syscalls: [{ names: ["fchmod"], action: "SCMP_ACT_ERRNO" }] };
    const container = await readyContainer({
      image: images.gui,
      user: "1000:1000",
      host: { CapDrop: ["ALL"], SecurityOpt: [`seccomp=${JSON.stringify(filter)}`] },
      env: { ...login, WEB_AUTHENTICATION_USERNAME: "ann", WEB_AUTHENTICATION_PASSWORD: "secret" },
    });
    await container.sh("echo other | webauth-user add bob --password-stdin");
    await container.until("healthcheck && test -s /config/certs/web-fullchain.pem");
    expect(container.log).not.toContain("ERROR");
    const content = await container.sh("cat /config/webauth-htpasswd");
    expect(content).toMatch(/^ann:.*\nbob:/);
    await container.put({ "/config/webauth-htpasswd": { content, uid: 77, mode: 0o666 } });
    await restart(container);
    expect(container.log).toContain("WARNING: /config/webauth-htpasswd has mode 666");
  });
});

describe("diagnoses", () => {
  const program = async (change) => {
    const content = await bytesOf("/bin/true");
    change(content);
    return { content, mode: 0o755 };
  };
  const withoutLoader = () => program((bytes) => bytes.write("/no", bytes.indexOf("/lib")));
  const LOADER = /ERROR: The loader '\/no.*' is not in this image, and \/opt\/tool needs it/;

  test.concurrent.for([
    ["exec /opt/tool --flag", withoutLoader, LOADER, lockedDown()],
    ["cd /opt; name=tool; bash -c ./$name", withoutLoader, LOADER],
    ["exec /opt/tool >/config/output 2>&1", withoutLoader, LOADER],
    [
      "exec env A=1 /opt/tool",
      () => ({ content: "#!/usr/bin/ruby\n", mode: 0o755 }),
      /ERROR: The interpreter '\/usr\/bin\/ruby'/,
    ],
    [
      "exec /opt/tool",
      () => program((bytes) => bytes.writeUInt16LE(4, 18)),
      /ERROR: \/opt\/tool was built for another processor/,
    ],
    ["/opt/tool", () => "#!/bin/sh\n", /ERROR: \/opt\/tool has mode 0644/],
    ["exec /opt/tool", () => script("exit 127"), /^(?!.*ERROR)/s],
  ])("the cause of a failed %j is named, if there is one: %$", async ([app, tool, message, options], { expect }) => {
    const { code, log } = await run({ ...options, app, files: { "/opt/tool": await tool() } });
    expect(log).toMatch(message);
    expect([126, 127]).toContain(code);
  });

  test.concurrent("a login without a usable account says so, and names the near misses", async ({ expect }) => {
    const { log } = await readyContainer({
      image: images.gui,
      env: {
        WEB_AUTHENTICATION: 1,
        SECURE_CONNECTION: 1,
        DARK_MOD: "hunter2",
      },
      files: { "/config/webauth-htpasswd": "# name:hash\nann:\nbob:plain text\n" },
    });
    expect(log).toContain("no user configured for web authentication");
    expect(log).toContain("with login for no one yet");
    expect(log).toMatch(/WARNING: 'DARK_MOD' is set.*If you meant DARK_MODE/);
    expect(log).not.toContain("hunter2");
  });
});
