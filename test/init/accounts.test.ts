import { beforeAll, describe, expect, test } from "vitest";
import { ready, run, script } from "./support.ts";

const define = (kind) => (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, content]) => [`/etc/cont-${kind}s.d/${name}/${file}`, content]));
const [user, group] = [define("user"), define("group")];

describe("defined accounts", () => {
  let container;
  const rows = async (file) => (await container.sh(`cat /etc/${file}`)).split("\n");

  beforeAll(async () => {
    container = await ready({
      env: { USER_ID: "2000", GROUP_ID: "3000", SUP_GROUP_IDS: "9999,44,0,3000", SUP_GROUP_IDS_INTERNAL: "9998" },
      files: {
        ...group("g", { id: "5000\r\n" }),
        ...group("folder", { name: script("echo renamed"), id: script("echo 60") }),
        ...group("off", { disabled: "", id: "not read" }),
        ...user("u", {
          id: "5001",
          gid: "5000",
          home: "/home/u",
          grps: "audio\r\nrenamed\r\n",
          password: "pass word\r\n",
          password_hash: "unused",
        }),
        ...user("hashed", { id: "5002", gid: "5000", password_hash: "$1$as-given" }),
        ...user("www-data", { id: "5003", gid: "5000" }),
      },
    });
  });

  test("passwd", async () => {
    const passwd = await rows("passwd");
    expect(passwd[0]).toBe("root:x:0:0::/root:/sbin/nologin");
    expect(passwd).toEqual(
      expect.arrayContaining([
        "app:x:2000:3000::/config:/sbin/nologin",
        "_apt:x:105:65534::/nonexistent:/sbin/nologin",
        "u:x:5001:5000::/home/u:/sbin/nologin",
        "hashed:x:5002:5000::/dev/null:/sbin/nologin",
      ]),
    );
    expect(passwd.filter((row) => row.startsWith("www-data:"))).toEqual([
      "www-data:x:5003:5000::/dev/null:/sbin/nologin",
    ]);
  });

  test("group", async () => {
    const groups = await rows("group");
    const shipped = `daemon 1 bin 2 sys 3 adm 4 tty 5 disk 6 lp 7 mail 8 news 9 uucp 10 man 12 proxy 13 kmem 15 dialout 20 fax 21
      voice 22 cdrom 24 floppy 25 tape 26 sudo 27 dip 30 www-data 33 backup 34 operator 37 list 38 irc 39 src 40 gnats 41
      shadow 42 utmp 43 sasl 45 plugdev 46 staff 50 cinit 72 users 100 nogroup 65534`;
    expect(groups).toEqual(
      expect.arrayContaining([
        ...[...shipped.matchAll(/(\S+) (\d+)/g)].map(([, name, id]) => `${name}:x:${id}:`),
        ...["root:x:0:root", "app:x:3000:app", "video:x:44:app", "grp9999:x:9999:app", "grp9998:x:9998:app"],
        ...["g:x:5000:", "renamed:x:60:u", "audio:x:29:u"],
      ]),
    );
    expect(groups.join()).not.toMatch(/games|off|folder/);
  });

  test("shadow and gshadow", async () => {
    const shadow = await rows("shadow");
    expect(shadow).toEqual(expect.arrayContaining(["app:!::0:::::", "hashed:$1$as-given::0:::::"]));
    const hash = shadow.find((row) => row.startsWith("u:")).split(":")[1];
    expect(hash).toMatch(/^\$6\$/);
    expect(await container.sh(["perl", "-e", "print crypt('pass word', $ARGV[0])", hash])).toBe(hash);
    expect(await rows("gshadow")).toContain("app:*::");
  });

  test("the files are links into /tmp, with the right modes", async () => {
    expect(await container.sh("cd /etc; readlink passwd group shadow gshadow | xargs")).toBe(
      "/tmp/.passwd /tmp/.group /tmp/.shadow /tmp/.gshadow",
    );
    expect(await container.sh("cd /tmp; stat -c '%a %U:%G' .passwd .group .shadow .gshadow | xargs")).toBe(
      "644 root:root 644 root:root 640 root:shadow 640 root:shadow",
    );
  });

  test("Debian's tools write through the links, and their accounts end with the run", async () => {
    await container.sh(`groupadd extra && useradd -K UID_MIN=7000 -K UID_MAX=7001 -K GID_MIN=7100 -K GID_MAX=7101 one &&
      useradd -r --key SYS_UID_MIN=300 --key SYS_UID_MAX=300 two && gpasswd -a one extra`);
    expect(await container.sh("id -u one; id -u two; id -Gn one; readlink /etc/passwd /etc/group")).toBe(
      "7000\n300\none extra\n/tmp/.passwd\n/tmp/.group",
    );
    await container.sh(
      "for tool in chage passwd chfn chsh newgrp gpasswd; do [ ! -e /usr/bin/$tool ] || [ /usr/bin/$tool -ef /usr/sbin/$tool ] || exit 1; done",
    );
    await container.stop();
    await (await container.start()).ready();
    expect((await container.exec("id one")).code).toBe(1);
  });

  test("a link that a tool has replaced comes back at the next start", async () => {
    await container.sh("sed -i '$a added:x:8000:8000::/:/bin/sh' /etc/passwd && test ! -L /etc/passwd");
    await container.stop();
    await (await container.start()).ready();
    expect(await container.sh("readlink /etc/passwd; id -u added; grep -c ^app: /etc/passwd")).toBe(
      "/tmp/.passwd\n8000\n1",
    );
  });
});

test.concurrent("the application may be root", async () => {
  const { log } = await run({ env: { USER_ID: "0", GROUP_ID: "0" }, app: "id -un; grep ^app: /etc/passwd" });
  expect(log).toMatch(/\] root\n.*\] app:x:0:0::\/config:/);
});

test.concurrent.each([
  [group("bad", { id: "12x" }), "group id defined at /etc/cont-groups.d/bad is not valid."],
  [group("ok.not", { id: "5000" }), "group name defined at /etc/cont-groups.d/ok.not is not valid."],
  [user("x", { name: "abC", id: "5000", gid: "0" }), "user name defined at /etc/cont-users.d/x is not valid."],
  [user("x", { gid: "0" }), "user id defined at /etc/cont-users.d/x is not valid."],
  [user("x", { id: "5000", gid: "99999" }), "group ID '99999' doesn't exist."],
  [user("x", { id: "5000", gid: "0", grps: "nope" }), "group 'nope' doesn't exist."],
  [{ ...group("a", { id: "5000" }), ...group("b", { id: "5000" }) }, "group ID '5000' already exists."],
  [group("a", { id: script("exit 3") }), "/etc/cont-groups.d/a/id failed with status 3."],
])("a bad definition exits with 1: %$", async (files, message) => {
  const { code, log } = await run({ files });
  expect(log).toContain(`ERROR: ${message}`);
  expect(code).toBe(1);
});
