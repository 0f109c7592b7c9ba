import { beforeAll, describe, expect, test } from "vitest";
import { environmentOf, ready, run, script, status, utf16 } from "./support.ts";

const AWKWARD = `it's "$HOME" \`id\` \\n $(id) é`;
const inFolder = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, file]) => [`/etc/cont-env.d/${name}`, file]));

describe("a start with variables from every source", () => {
  let container;
  let first;

  beforeAll(async () => {
    container = await ready({
      env: {
        ...{ KEPT: "", OUTRANKED: "env", HOME: "/elsewhere", PATH: "/usr/bin:/bin:/opt/base/bin:/odd" },
        ...{ USER_ID: ' "2000" ', GROUP_ID: "", KEEP_APP_RUNNING: "'no'", APP_NICENESS: "nice" },
        ...{ PUID: "99", KEEP_APP_RUNING: "1", NODE_OPTIONS: "--no-such-option", LD_LIBRARY_PATH: "/broken" },
      },
      files: {
        ...inFolder({
          A_PLAIN: "first\nsecond\n",
          B_PROGRAM: script('echo "after $A_PLAIN"; echo ignored; echo remark >/dev/stderr'),
          DECLINED: script("echo unwanted; exit 100"),
          KEPT: script("touch /config/kept-ran; echo unwanted"),
          LINKED: { link: "A_PLAIN" },
          lower_case: "fine",
          AWKWARD,
          WINDOWS: "\uFEFFvalue\r\n",
          WIDE: utf16("välue\r\n"),
          FROM_NAS: { content: "not a command\n", mode: 0o777 },
          WINDOWS_PROGRAM: { content: "#!/bin/sh\r\necho ran\r\n", mode: 0o777 },
          ".DS_Store": "litter",
        }),
        "/run/secrets/CONT_ENV_OUTRANKED": "secret\r\nrest",
        "/run/secrets/OTHER": "ignored",
        "/broken/libstdc++.so.6": "not a library",
      },
    });
    first = await environmentOf(container, 1);
  });

  test("PID 1 has the internal defaults", () => {
    expect(first).toMatchObject({
      APP_NAME: "DockerApp",
      HOME: "/config",
      XDG_CONFIG_HOME: "/config/xdg/config",
      XDG_DATA_HOME: "/config/xdg/data",
      XDG_CACHE_HOME: "/config/xdg/cache",
      XDG_STATE_HOME: "/config/xdg/state",
      XDG_RUNTIME_DIR: "/tmp/run/user/app",
      TAKE_CONFIG_OWNERSHIP: "1",
      DOCKER_IMAGE_PLATFORM: `linux/${process.arch === "x64" ? "amd64" : process.arch}`,
      PATH: "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin:/opt/base/sbin:/opt/base/bin",
    });
    expect(first).not.toHaveProperty("SERVICES_GRACETIME");
  });

  test("a file gives its first line, and a program sees earlier values", () => {
    expect(first).toMatchObject({ A_PLAIN: "first", B_PROGRAM: "after first", lower_case: "fine", AWKWARD });
    expect(container.log).toContain("[cont-env    ] B_PROGRAM: remark\n");
    expect(container.log).toContain("[cont-env    ] A_PLAIN: loading...\n");
  });

  test("status 100 and links set nothing; a variable that is set keeps its value", async () => {
    expect(first).not.toHaveProperty("DECLINED");
    expect(first).not.toHaveProperty("LINKED");
    expect(container.log).toContain("DECLINED: not setting variable.");
    expect(first.KEPT).toBe("");
    await container.sh("test -e /config/kept-ran");
  });

  test("files from Windows or a NAS read like clean ones", () => {
    expect(first).toMatchObject({ WINDOWS: "value", WIDE: "välue", FROM_NAS: "not a command", WINDOWS_PROGRAM: "ran" });
    expect(container.log).toContain("WARNING: /etc/cont-env.d/WINDOWS_PROGRAM has Windows line ends (CRLF).");
  });

  test("a secret outranks everything, and only root can read it from the exports", async () => {
    expect(first.OUTRANKED).toBe("secret");
    expect(first).not.toHaveProperty("OTHER");
    expect(container.log).toContain("[cont-secrets] OUTRANKED: loading...");
    expect(await container.sh("stat -c '%U %a' /tmp/.cont-env-internal")).toBe("root 600");
  });

  test.each(["/root/.profile", "/root/.docker_rc"])("sourcing %s gives the exact values", async (file) => {
    expect(await container.sh(`. ${file}; printenv AWKWARD XDG_DATA_HOME`)).toBe(`${AWKWARD}\n/config/xdg/data`);
  });

  test("quotes and spaces are taken off, and empty or senseless values give the default", () => {
    expect(first).toMatchObject({ USER_ID: "2000", GROUP_ID: "1000", KEEP_APP_RUNNING: "no", APP_NICENESS: "0" });
    expect(container.log).toContain(
      "WARNING: APP_NICENESS is 'nice', but it must be a whole number from -20 to 19. The default, 0, applies.",
    );
  });

  test("near misses are named", () => {
    expect(container.log).toMatch(/WARNING: 'PUID' is set.* If you meant USER_ID, rename it\./);
    expect(container.log).toMatch(/WARNING: 'KEEP_APP_RUNING' is set.* If you meant KEEP_APP_RUNNING/);
    expect(container.log.match(/no such variable/g)).toHaveLength(2);
  });

  test("the application gets its own loader and Node variables, and nothing of ours", async () => {
    const { PWD: _, ...app } = await environmentOf(container, (await status(container, "app")).pid, { user: "app" });
    const { PWD: __, ...expected } = first;
    expect(app).toEqual(expected);
    expect(app).toMatchObject({ NODE_OPTIONS: "--no-such-option", LD_LIBRARY_PATH: "/broken" });
    expect((await container.exec("command -v node")).code).not.toBe(0);
  });
});

test.concurrent.each([
  ["an invalid name", { files: inFolder({ "1BAD": "x" }) }, 1, "invalid environment variable name: 1BAD"],
  [
    "an invalid secret",
    { files: { "/run/secrets/CONT_ENV_NO-GOOD": "x" } },
    1,
    "invalid environment variable name: NO-GOOD",
  ],
  ["a failing program", { files: inFolder({ BAD: script("exit 200") }) }, 200, " BAD: terminated with error 200."],
  [
    "a legacy code page",
    { files: inFolder({ OLD: Buffer.from("caf\xe9\n", "latin1") }) },
    1,
    "OLD is neither UTF-8 nor UTF-16 text.",
  ],
  [
    "a value over the limit",
    { files: inFolder({ BIG: "x".repeat(200_000) }) },
    1,
    "the kernel's limit for a variable is 131071",
  ],
  [
    "endless output",
    { files: inFolder({ ENDLESS: script("exec yes") }) },
    1,
    "ENDLESS printed more than 1048576 bytes",
  ],
  ["USER_ID=me", { env: { USER_ID: "me" } }, 1, "USER_ID is 'me', but it must be a number from 0 to"],
  ["a group's name for an id", { env: { SUP_GROUP_IDS: "1,video" } }, 1, "SUP_GROUP_IDS is '1,video', but it must be"],
  ["a packager's bad group", { env: { SUP_GROUP_IDS_INTERNAL_X: "x" } }, 1, "SUP_GROUP_IDS_INTERNAL_X is 'x'"],
  ["UMASK=999", { env: { UMASK: "999" } }, 1, "UMASK is '999', but it must be an octal number"],
])("%s stops the start", async (_, options, expectedCode, message) => {
  const { code, log } = await run(options);
  expect(log).toContain(message);
  expect(log).not.toContain("cont-init");
  expect(code).toBe(expectedCode);
});
