import { readFileSync } from "node:fs";
import { test } from "vitest";
import { images } from "../support/images.ts";
import { hostFile, lockedDown, readOnly, restart } from "./host-support.ts";
import { ready, run, script } from "./support.ts";

const WHO = 'echo "is $(id -un) $(id -gn) $(getent passwd $(id -u) | cut -d: -f6) $(id -G)"';
const init = (body) => ({ "/etc/cont-init.d/50-accounts.sh": script(`set -e\n${body}`) });

test.concurrent.for([
  [
    { env: { USER_ID: 10, GROUP_ID: 10, SUP_GROUP_IDS: 44 } },
    "app app /config 10 44",
    "10 and group id 10 (groups 10,44)",
  ],
  [{ env: { USER_ID: 0, GROUP_ID: 0 } }, "root root /config 0", "0 and group id 0 (groups 0)"],
  [
    { ...lockedDown({ GroupAdd: ["7"] }), user: "33:100" },
    "app app /config 100 7",
    "33 and group id 100 (groups 100,7)",
  ],
])("with %j, the application is %s", async ([options, who, ids], { expect }) => {
  const { log } = await run({ ...options, app: WHO });
  expect(log).toContain(`] is ${who}\n`);
  expect(log).toContain(`the application runs with user id ${ids}.`);
});

test.concurrent.for([
  ["a writable root", {}],
  ["a read-only root", readOnly],
])("on %s, an init script adds accounts that the distribution has, and groups to app", async ([, host], { expect }) => {
  const files = init(`groupadd nogroup; groupadd -g 82 www-data; useradd -r -u 82 -g www-data -d /srv www-data
    useradd -c "Post office" mail; useradd -U news; useradd --uid=10 ten; groupadd -rg 20 serial; groupadd -g 4000 share
    usermod -aG share,serial app
    if useradd root || useradd ten || useradd -g nope games; then exit 1; fi`);
  const container = await ready({ host, files, app: `${WHO}; exec sleep infinity` });
  await container.waitForLog("] is app app /config 1000 20 4000\n");
  expect(await container.sh("for name in www-data mail ten games; do id -u $name; done | xargs")).toBe("82 8 10 5");
  expect(
    await container.sh("id -g www-data; id -un 10; id -gn news; getent group 20; ls -A /tmp | grep -c draft; :"),
  ).toBe("82\nten\nnews\nserial:x:20:app\n0");
});

test.concurrent("under --user, a group that an init script adds is named with --group-add", async ({ expect }) => {
  const { code, log } = await run({
    ...lockedDown(),
    files: init("groupadd nogroup; usermod -aG video app"),
    app: "true",
  });
  expect(log).toMatch(/WARNING: .*not in 44\. .*--group-add 44\./);
  expect(code).toBe(0);
});

// The real ones are Debian's package adduser, and BusyBox.
test.concurrent("adduser and addgroup get the same room, once they are installed", async ({ expect }) => {
  const files = {
    "/usr/sbin/addgroup": script('! getent group "$4" && ! getent group "$3" && echo "$4:x:$3:" >>/etc/group'),
    "/usr/sbin/adduser": script('! getent passwd www-data && echo "adduser $*"'),
    ...init("/opt/base/libexec/fit-system; addgroup -S -g 82 www-data; adduser -S -D -G www-data www-data"),
  };
  const { code, log } = await run({ files, app: "true" });
  expect([code, log]).toEqual([0, expect.stringContaining("adduser --uid 33 -S -D -G www-data www-data")]);
});

const LINKS = `for name in passwd group shadow gshadow; do
  path=/etc/$name
  while [ -L $path ]; do
    case $(readlink $path) in /*) echo "absolute $path" ;; esac
    path=$(realpath -ms "/inside$(dirname $path)/$(readlink $path)")
    case $path in /inside/*) path=\${path#/inside} ;; *) echo "escapes $name" ;; esac
  done
  [ -f $path ] || echo "dangles $name"
done`;

test.concurrent.for(["headless", "gui"])(
  "the %s image has only relative links, also after a build's steps",
  async (flavour, { expect }) => {
    const steps = [
      "true",
      "useradd ann",
      "dpkg-reconfigure -f noninteractive tzdata 2>/dev/null; dpkg --purge none 2>/dev/null",
    ];
    const command = [
      "sh",
      "-ec",
      `${steps.map((step) => `${step}\n${LINKS}`).join("\n")}; id -un ann; readlink /etc/localtime`,
    ];
    const { log } = await run({ image: images[flavour], command });
    expect(log).toBe("ann\n../tmp/.zone/localtime\n");
  },
);

test.concurrent("docker exec knows app, also with a mount on /tmp", async ({ expect }) => {
  const container = await ready({ env: { USER_ID: 2000, SUP_GROUP_IDS: 44 }, host: { Tmpfs: { "/tmp": "" } } });
  expect(await container.sh("id -u; id -G", { user: "app" })).toBe("2000\n1000 44");
});

// Bind mounts stand in for the files that Podman and CRI-O make.
const PASSWD = "root:x:0:0::/root:/bin/sh\npod:x:1234:1234::/home/pod:/bin/sh\n";
const GROUP = "root:x:0:\npod:x:1234:\n";

test.concurrent.for([
  ["root", "rw", {}, "app", "app"],
  ["root with a tmpfs", "ro", { host: { Tmpfs: { "/tmp": "" } } }, "app", "app"],
  ["a read-only root", "rw", { host: readOnly }, "pod", "pod"],
  ["--user", "ro", { user: "1234:1234" }, "app", "pod"],
  ["a locked-down container", "rw", lockedDown(), "pod", "pod"],
])(
  "for %s, account files that are mounted %s are read and never written",
  async ([, mode, options, ...names], { expect }) => {
    const [passwd, group] = [hostFile(PASSWD, 0o666), hostFile(GROUP, 0o666)];
    const host = { ...options.host, Binds: [`${passwd}:/etc/passwd:${mode}`, `${group}:/etc/group:${mode}`] };
    const env = { USER_ID: 1234, GROUP_ID: 1234 };
    const container = await ready({ ...options, host, env, app: `${WHO}; exec sleep infinity` });
    for (const [index, name] of names.entries()) {
      if (index > 0) await restart(container);
      await container.waitForLog(`] is ${name} ${name} ${name === "app" ? "/config" : "/home/pod"} 1234\n`);
      expect(container.log.includes("WARNING: /etc/passwd is mounted from outside")).toBe(name === "pod");
      expect(await container.sh("id -u pod; su-exec app id -u")).toBe("1234\n1234");
      expect((await container.exec("useradd ann")).code === 0).toBe(name === "app");
    }
    expect([readFileSync(passwd, "utf8"), readFileSync(group, "utf8")]).toEqual([PASSWD, GROUP]);
  },
);
