import { beforeAll, expect, test } from "vitest";
import { images } from "../support/images.ts";
import { run, start } from "./support.ts";

let container;
const code = async (command, options) => (await container.exec(command, options)).code;

// As in a Dockerfile's RUN: /init has not run.
beforeAll(async () => {
  container = await start({ command: ["sleep", "infinity"] });
});

test("sed-patch edits through a link and keeps mode and owner", async () => {
  await container.sh(
    "cd /tmp; echo one >real; chown 5:6 real; chmod 440 real; ln -s real link; sed-patch -E 's/o(ne)/\\1w/' link",
  );
  expect(await container.sh("cd /tmp; test -L link && cat real && stat -c '%a %u:%g' real")).toBe("new\n440 5:6");
  expect(await container.exec("sed-patch s/absent/x/ /tmp/real")).toMatchObject({
    code: 1,
    stderr: "ERROR: No modification applied to /tmp/real.\n",
  });
  for (const bad of ["s/unfinished /tmp/real", "-i s/new/x/ /tmp/real", "s/a/b/ /tmp/missing", "/tmp/real"]) {
    expect(await code(`sed-patch ${bad}`), bad).toBe(1);
  }
  expect(await container.sh("cat /tmp/real*")).toBe("new");
});

test("set-cont-env writes the value as it is", async () => {
  await container.sh(`set-cont-env SOME_NAME '-n a\\n$b' && set-cont-env EMPTY`);
  expect((await container.exec("cd /etc/cont-env.d; cat EMPTY SOME_NAME")).stdout).toBe("-n a\\n$b");
  for (const bad of ["lower x", "1ST x", "A/B x", "", "A two words"])
    expect(await code(`set-cont-env ${bad}`), bad).toBe(1);
});

test("the boolean helpers know every spelling", async () => {
  const codes = (helper, values) =>
    container.sh(`for v in ${values}; do ${helper} "$v" 2>/dev/null; printf %s $?; done`);
  const [yes, no] = ["1 true YES y On enable Enabled", "0 False no N off DISABLE disabled"];
  for (const stem of ["is-bool-val", "is-bool-value"]) {
    expect(await codes(`${stem}-true`, `${yes} ${no} maybe '' -h --help`)).toBe("000000011111111222");
    expect(await codes(`${stem}-false`, `${yes} ${no} maybe '' -h --help`)).toBe("111111100000001222");
  }
});

test("mkpasswd hashes its argument or its input, with a new salt each time", async () => {
  const hashes = (await container.sh("mkpasswd ' a b'; printf ' a b' | mkpasswd; echo ' a b' | mkpasswd")).split("\n");
  expect(new Set(hashes).size).toBe(3);
  for (const hash of hashes) {
    expect(hash).toMatch(/^\$6\$/);
    expect(await container.sh(["perl", "-e", "print crypt(' a b', $ARGV[0])", hash])).toBe(hash);
  }
  expect(await code("echo | mkpasswd")).toBe(1);
});

test("su-exec becomes the command, as a name or a number", async () => {
  expect(await container.sh("su-exec 1234:5678 sh -c 'echo $(id -u) $(id -G) $HOME'")).toBe("1234 5678 /");
  expect(await container.sh("gpasswd -a daemon audio >/dev/null; su-exec daemon sh -c 'echo $(id -G) $HOME'")).toBe(
    "1 29 /usr/sbin",
  );
  expect(await container.sh("su-exec daemon:adm id -G")).toBe("4");
  expect(await container.sh("LD_LIBRARY_PATH='/a b' su-exec 1:1 printenv LD_LIBRARY_PATH")).toBe("/a b");
  expect(new Set((await container.sh("echo $$; exec su-exec 1:1 sh -c 'echo $$'")).split("\n")).size).toBe(1);
  expect(await container.exec("su-exec nope id")).toMatchObject({ code: 1, stdout: "" });
});

test("take-ownership changes what differs, and follows no link", async () => {
  const owners = () => container.sh("cd /srv; stat -c %u:%g tree tree/sub/* outside | xargs");
  await container.sh(`cd /srv; mkdir -p tree/sub; touch outside tree/sub/a "tree/sub/$(printf 'b\\377')"; ln -s /srv/outside tree/sub/link
    chown 1000:1000 tree/sub/a; chmod u+s tree/sub/a; take-ownership tree`);
  expect(await owners()).toBe("1000:1000 1000:1000 1000:1000 1000:1000 0:0");
  // Any chown, even to the same owner, would have cleared this bit.
  await container.sh("test -u /srv/tree/sub/a");
  await container.sh("take-ownership --not-recursive --user-id 4000000000 --group-id 7 /srv/tree");
  expect(await owners()).toBe("4000000000:7 1000:1000 1000:1000 1000:1000 0:0");
  await container.sh("chmod 770 /srv/tree; take-ownership --skip-if-writable --sup-group-ids 6,7 /srv/tree");
  expect(await owners()).toMatch(/^4000000000:7 /);
  await container.sh("take-ownership --skip-if-writable /srv/tree 5 6");
  expect(await owners()).toBe("5:6 5:6 5:6 5:6 0:0");
  const many = `mkdir /srv/many; cd /srv/many; seq 2000 | xargs touch "$(printf 'b\\377')"; ln -s /srv/outside link`;
  expect(await container.sh(`${many}; take-ownership /srv/many; find /srv/many /srv/outside ! -uid 1000`)).toBe(
    "/srv/outside",
  );
  expect(await code("take-ownership /srv/outside", { user: "1" })).toBe(0);
  expect(await code("take-ownership --fail /srv/outside", { user: "1" })).toBe(1);
  for (const bad of ["/missing", "", "--user-id me /srv", "--odd /srv"])
    expect(await code(`take-ownership ${bad}`), bad).toBe(1);
});

test("/defaults/service prints the application's settings", async () => {
  const env = {
    USER_ID: "5",
    GROUP_ID: "30",
    SUP_GROUP_IDS: "200, 0,30",
    SUP_GROUP_IDS_INTERNAL: "4",
    SUP_GROUP_IDS_INTERNAL_X: "200,1000",
    UMASK: "",
  };
  expect(await container.sh("cd /defaults/service; ./uid; ./gid; ./umask; ./priority; ./sgid", { env })).toBe(
    "5\n30\n0022\n0\n4\n30\n200\n1000",
  );
});

test.each([images.headless, images.gui])(
  "%s runs a command without /init, and adds nothing to its output",
  async (image) => {
    const { log } = await run({
      image,
      command: ["sh", "-c", "uname -s; command -v curl patchelf; ls /usr/share/zoneinfo/Europe/Paris"],
    });
    expect(log).toBe("Linux\n/usr/share/zoneinfo/Europe/Paris\n");
  },
);
