// Whose the host's files are after a start.
import { test } from "vitest";
import { LOGIN, logIn } from "../access/clients.ts";
import { run, script } from "../init/support.ts";
import { readyContainer } from "../support/container.ts";
import { images } from "../support/images.ts";
import { hostFolder, warningsIn } from "./host.ts";

/** A large tree is walked by another program than a small one. */
const SIZES = [
  ["small", "true"],
  ["large", "mkdir config/many; (cd config/many; seq 1500 | xargs touch)"],
];

test.concurrent.for(SIZES)("in a %s /config, other users' mounts keep their owners", async ([, fill], { expect }) => {
  const library = await hostFolder("mkdir books; touch books/one tool; chown -R 1234:1234 .; chmod 4755 tool");
  const roots = await hostFolder("touch file");
  const folder = await hostFolder(
    `mkdir config own; touch own/theirs own/mine; chown 1000:100 own own/mine; chown 77:77 own/theirs; ${fill}`,
  );
  const before = [await library.survey(), await roots.survey()];
  const Binds = [folder.on("config:/config"), folder.on("own:/config/own"), folder.on("missing:/config/new")];
  const { code, log } = await run({
    app: "touch /config/new/saved /config/new/seeded /config/own/seeded",
    files: { "/etc/cont-init.d/50-seed.sh": script("touch /config/new/seeded /config/own/seeded") },
    host: { Binds: [...Binds, library.on("/config/my [library]*"), roots.on("/config/a/b")] },
  });
  expect([code, await library.survey(), await roots.survey()]).toEqual([0, ...before]);
  expect(await folder.sh("stat -c %u:%g config/a missing missing/seeded own own/mine own/theirs | xargs")).toBe(
    "1000:1000 1000:1000 1000:1000 1000:100 1000:100 77:77",
  );
  expect(warningsIn(log).sort()).toEqual([
    expect.stringMatching(/cannot write to the mount '\/config\/a\/b'.*0:0.*Let 1000:1000 write/),
    expect.stringMatching(/cannot write to the mount '\/config\/my \[library\]\*'.*Set USER_ID=1234 and GROUP_ID=1234/),
  ]);
  expect(/giving the files in \/config to 1000:1000.*\n(.*\n)*.*15\d\d files were given/.test(log)).toBe(
    fill !== "true",
  );
});

test.concurrent.for(SIZES)(
  "in a %s /config, hard links and setuid files are left and named",
  async ([, fill], { expect }) => {
    const folder = await hostFolder(`mkdir config; touch outside config/inside config/tool; ${fill}
    ln outside config/linked; ln config/inside config/twin; chown 77:77 outside config/inside config/tool; chmod 4755 config/tool`);
    const { log } = await run({ app: "true", host: { Binds: [folder.on("config:/config")] } });
    expect(await folder.sh("stat -c %u:%a outside config/twin config/tool | xargs")).toBe("77:644 1000:644 77:4755");
    expect(warningsIn(log)).toEqual([
      expect.stringContaining("'/config/linked' has a hard link outside /config."),
      expect.stringContaining("'/config/tool' is setuid"),
    ]);
  },
);

test.concurrent.for([
  ["chown 1026:100 .", "/storage", {}, /cannot write to the mount '\/storage'.*Set USER_ID=1026 and GROUP_ID=100/],
  ["chown 1026:100 .; chmod 775 .", "/mnt/nas", {}, /Set SUP_GROUP_IDS=100/],
  ["chown 1026:100 .", "/storage", { user: "1000:1000" }, /--user 1026:100/],
  ["chown 1026:100 .; chmod 700 .", "/music:ro", {}, /cannot read the mount '\/music'.*USER_ID=1026/],
  ["chown 1026:100 .", "/music:ro", {}, /^$/],
  ["chown 1026:100 .; chmod 775 .", "/storage", { env: { SUP_GROUP_IDS: 100 } }, /^$/],
])("after %s, a mount at %s with %j gets the warning %s", async ([setUp, target, options, warning], { expect }) => {
  const folder = await hostFolder(`${setUp}; touch -d @0 .`);
  const { code, log } = await run({ ...options, app: "true", host: { Binds: [folder.on(target)] } });
  expect([code, warningsIn(log).join(), await folder.sh("stat -c '%u %Y' .")]).toEqual([
    0,
    expect.stringMatching(warning),
    "1026 0",
  ]);
});

test.concurrent.for([
  ["true", { TAKE_EMPTY_STORAGE: 1 }, "1000"],
  ["touch .file", { TAKE_EMPTY_STORAGE: 1 }, "0"],
  ["true", {}, "0"],
])("after %s, with %j, root's /storage belongs to %s", async ([setUp, env, owner], { expect }) => {
  const folder = await hostFolder(setUp);
  const { log } = await run({ env, app: "true", host: { Binds: [folder.on("/storage")] } });
  expect(await folder.sh("stat -c %u .")).toBe(owner);
  expect(warningsIn(log)).toHaveLength(owner === "0" ? 1 : 0);
});

test.concurrent("a password file that is mounted from another user keeps its owner and its mode, and works", async ({
  expect,
}) => {
  const folder = await hostFolder("echo 'old:$apr1$r31.....$HqJZimcKQFAMYayBlzkrA/' >users; chown 1234 users");
  const container = await readyContainer({
    image: images.gui,
    env: { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
    host: { Binds: [folder.on("users:/config/webauth-htpasswd")] },
  });
  await container.sh("webauth-user del old");
  expect((await logIn(container.url)).cookie).toContain("auth=");
  expect(await folder.sh("stat -c '%u %a' users; cut -d: -f1 users")).toBe("1234 644\nada");
});
