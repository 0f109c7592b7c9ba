import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { beforeAll, describe, expect, test } from "vitest";
import { readyContainer, runContainer } from "../support/container.ts";
import { atEnd } from "../support/leftovers.ts";
import { openFileManager } from "./sockets.ts";

const asApp = { user: "app" };

describe("with AUTO, and the host's folder for /config within that for /storage", () => {
  let container;
  let files;
  const codeOf = async (...request) => (await files.ask(...request)).code;

  beforeAll(async () => {
    const host = mkdtempSync(`${tmpdir()}/file-rules-`);
    atEnd(() => rmSync(host, { recursive: true }));
    for (const folder of ["home/app/certs", "secrets"]) mkdirSync(`${host}/${folder}`, { recursive: true });
    writeFileSync(`${host}/secrets/password`, "secret");
    container = await readyContainer({
      env: { WEB_FILE_MANAGER: 1, WEB_FILE_MANAGER_DENIED_PATHS: '/storage/a/private/, "/storage/shortcut/diary"' },
      host: {
        Binds: [`${host}/home:/storage`, `${host}/home/app:/config`, `${host}/secrets:/run/secrets`],
        Mounts: [{ Type: "volume", Target: "/mnt/my media/films" }],
      },
    });
    await container.sh("chown app /storage; mkdir /mnt/beside; mkdir -m 777 /outside; echo secret >/outside/file");
    await container.sh(
      `cd /storage; mkdir -p a/private a/private2 real; ln -s real shortcut; ln -s /outside out; ln -s a/private in
       for file in a/private/file real/diary /config/certs/own.key /config/.vncpass /config/webauth-htpasswd renewed.key
       do echo secret >$file; done
       echo open >a/private2/file; ln -s /storage/renewed.key /config/certs/linked.key; ln -s /config/.vncpass password`,
      asApp,
    );
    files = await openFileManager(container);
    return async () => {
      // Otherwise only root could remove the host's folder.
      await container.sh(`chown -hR ${process.getuid()} /storage`, { user: "0" });
      await container.remove();
    };
  });

  test("only the way down to the volumes shows", async () => {
    expect(await files.names("/")).toEqual(["config", "mnt", "storage"]);
    expect(await files.names("/mnt")).toEqual(["my media"]);
    expect(await files.names("/storage")).toEqual(["a", "app", "real", "shortcut"]);
    expect(await files.names("/storage/a")).toEqual(["private2"]);
    expect((await files.ask("list", "/mnt")).result.writable).toBe(false);
    expect((await files.ask("home")).result.path).toBe("/storage");
    expect(await codeOf("download", "/mnt")).toBe("ENOENT");
    for (const folder of ["/config", "/storage/app"]) {
      expect((await files.names(folder)).filter((name) => /vncpass|webauth|certs/.test(name))).toEqual([]);
    }
  });

  test.each([
    ...[
      "/outside/file",
      "/storage/out/file",
      "/storage/a/private/file",
      "/storage/in/file",
      "/storage//a/private/file",
    ],
    ...["/storage/real/diary", "/storage/shortcut/diary", "/storage/a/pr%69vate/file", "/run/secrets/password"],
    ...["/config/certs/own.key", "/storage/app/certs/own.key", "/storage/renewed.key", "/storage/password"],
    ...["/config/.vncpass", "/storage/app/.vncpass", "/config/webauth-htpasswd", "/tmp/.cont-env-internal"],
  ])("%s is said not to exist", async (path) => {
    expect(await codeOf("download", path)).toBe("ENOENT");
  });

  test("nothing is made, changed or removed in a forbidden place", async () => {
    const reasonOf = async (...request) => (await files.ask(...request)).reason;
    for (const [path, reason] of [
      ...["/outside/file", "/storage/out/file", "/storage/in/file"].map((path) => [path, "folderMissing"]),
      ...["/storage/app/webauth-htpasswd", "/storage/app/agent-paused"].map((path) => [path, "nameDenied"]),
    ]) {
      expect((await files.upload(path, "changed", { overwrite: true })).reason).toBe(reason);
      expect(await codeOf("delete", path)).toBe("ENOENT");
      expect(await codeOf("rename", path, { name: "moved" })).toBe("ENOENT");
      expect(await reasonOf("makeFolder", `${path}2`)).toBe(reason);
    }
    await container.sh("ln -s /outside/file /storage/leak", asApp);
    for (const link of ["/storage/password", "/storage/leak"])
      expect((await files.upload(link, "changed", { overwrite: true })).reason).toBe("nameDenied");
    expect(await reasonOf("makeFolder", "/storage/out", { mayExist: true })).toBe("nameDenied");
    expect(await container.sh("cat /config/.vncpass")).toBe("secret");
    expect(await codeOf("download", "/storage/../outside/file")).toBe("EINVAL");
    expect(await codeOf("rename", "/storage/a/private2", { name: "../b" })).toBe("EINVAL");
    await files.upload("/config/accounts", "intruder:hash");
    expect(await reasonOf("rename", "/config/accounts", { name: "webauth-htpasswd" })).toBe("nameDenied");
    expect(await container.sh("cat /outside/* /storage/in/* /config/webauth-htpasswd")).toBe("secret\nsecret\nsecret");
  });

  test("a denied path's parent, or a link on its way, is neither renamed nor deleted", async () => {
    for (const path of ["/storage/a", "/storage/shortcut", "/storage/real", "/storage/app", "/storage"]) {
      expect(await codeOf("rename", path, { name: "moved" })).toMatch(/EPERM|ENOENT/);
      expect(await codeOf("delete", path)).toBe("EPERM");
    }
    expect(await container.sh("cat /storage/a/*/file /storage/shortcut/diary")).toBe("secret\nopen\nsecret");
  });

  test("deleting a folder follows none of its links", async () => {
    await container.sh("mkdir /storage/gone; ln -s /outside /storage/a/private2 /storage/gone", asApp);
    expect(await codeOf("delete", "/storage/gone")).toBeUndefined();
    expect(await container.sh("test ! -e /storage/gone && cat /outside/file /storage/a/private2/file")).toBe(
      "secret\nopen",
    );
  });

  test("a zip of everything holds nothing forbidden", async () => {
    const zip = Buffer.from(await (await files.download("/storage")).arrayBuffer());
    expect(zip.includes("open\n")).toBe(true);
    expect(zip.includes("secret\n")).toBe(false);
  });

  test("a link that is swapped in after the offer, or during requests, leads nowhere", async () => {
    await container.sh("cd /storage; mkdir plain; echo open >plain/file; ln -s plain swap", asApp);
    const { address } = (await files.ask("download", "/storage/swap/file")).result;
    await container.sh("ln -sfn /outside /storage/swap", asApp);
    expect((await fetch(container.url + address)).status).toBe(404);

    const swap = "until [ -e /tmp/enough ]; do for to in plain /outside; do ln -sfn $to /storage/swap; done; done";
    const swapping = container.sh(swap, asApp);
    const seen = new Set();
    for (let round = 0; round < 100 || seen.size < 2; round++) {
      const response = await fetch(container.url + address);
      const text = await response.text();
      seen.add(response.ok ? text : response.status);
      await files.upload(`/storage/swap/new${round}`, "x");
    }
    await container.sh("touch /tmp/enough");
    await swapping;
    expect(seen).toEqual(new Set(["open\n", 404]));
    expect(await container.sh("ls -A /outside")).toBe("file");
  });
});

test("ALL shows everything but the denied paths and the secrets, even to root", async () => {
  const env = { WEB_FILE_MANAGER: 1, WEB_FILE_MANAGER_ALLOWED_PATHS: "all", WEB_FILE_MANAGER_DENIED_PATHS: "/var" };
  const container = await readyContainer({ env: { ...env, USER_ID: 0, GROUP_ID: 0 } });
  const files = await openFileManager(container);
  const names = await files.names("/");
  expect(names).toEqual(expect.arrayContaining(["etc", "tmp", "usr"]));
  expect(names).not.toContain("var");
  expect(await (await files.download("/etc/passwd")).text()).toContain("root:x:0");
  for (const path of ["/proc/1/environ", "/proc/self/root/etc/shadow", "/tmp/.cont-env-internal"]) {
    expect((await files.ask("download", path)).code).toBe("ENOENT");
  }
  expect((await files.ask("download", "/dev/zero")).error).toBe("It is no file or folder.");
  await container.remove();
});

test("a denied path that cannot be understood stops the container", async () => {
  const { code, log } = await runContainer({ env: { WEB_FILE_MANAGER: 1, WEB_FILE_MANAGER_DENIED_PATHS: "private" } });
  expect(log).toContain("WEB_FILE_MANAGER_DENIED_PATHS is 'private', but it must be");
  expect(code).toBe(1);
});
