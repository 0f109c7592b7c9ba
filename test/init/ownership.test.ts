import { expect, test } from "vitest";
import { ready, run } from "./support.ts";

const foreign = { "/config/theirs": { content: "", uid: 77, gid: 77 } };
const owner = "stat -c owner=%u /config/theirs";

test.concurrent("/config is handed to the application's user, unless that is turned off", async () => {
  expect((await run({ files: foreign, app: owner })).log).toContain("owner=1000");
  const { log } = await run({ files: foreign, app: owner, env: { TAKE_CONFIG_OWNERSHIP: "off" } });
  expect(log).toContain("85-take-config-ownership.sh: not taking ownership of /config\n");
  expect(log).toContain("owner=77");
});

// A system call filter stands in for a share that refuses.
test.concurrent("a refused chown is a warning where the user can write", async () => {
  const filter = {
    defaultAction: "SCMP_ACT_ALLOW",
    syscalls: [{ names: ["lchown", "fchownat"], action: "SCMP_ACT_ERRNO" }],
  };
  const files = { "/config/theirs": { folder: true, uid: 77 }, "/config": { folder: true, uid: 1000, gid: 1000 } };
  const { code, log } = await run({ app: "true", files, host: { SecurityOpt: [`seccomp=${JSON.stringify(filter)}`] } });
  expect(log).toMatch(
    /WARNING: Some files in \/config could not be given to 1000:1000 \(\d+ in all; the first was EPERM on "/,
  );
  expect(code).toBe(0);
});

test.concurrent.each([
  ["root without CHOWN", { host: { CapDrop: ["CHOWN"] } }, "Set USER_ID=77 and GROUP_ID=78"],
  ["--user", { user: "1000:1000" }, "Start the container with --user 77:78"],
])("for %s, a /config that the user cannot write is an error with the ids", async (_, options, fix) => {
  const { code, log } = await run({ ...options, files: { "/config": { folder: true, uid: 77, gid: 78 } } });
  expect(log).toContain(
    "ERROR: The application's user (1000:1000, groups 1000) cannot write to /config (EACCES), which belongs to 77:78 with mode 755.",
  );
  expect(log).toContain(fix);
  expect(code).toBe(1);
});

test.concurrent("links that the application leaves in /config gain it nothing at the next start", async () => {
  const container = await ready();
  await container.sh("cd /config; rm -r var log; ln -s /etc var; ln -s /root log", { user: "app" });
  await container.stop();
  await (await container.start()).ready();
  expect(await container.sh("stat -c '%U %a' /etc /root | xargs; test ! -e /etc/tmp")).toBe("root 755 root 700");
});
