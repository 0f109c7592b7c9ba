import { createHash, randomBytes } from "node:crypto";
import { beforeAll, expect, test, vi } from "vitest";
import { readyContainer } from "../support/container.ts";
import { openFileManager, PIECE } from "./sockets.ts";

const asApp = { user: "app" };
const MEGABYTE = 1024 * 1024;
let container;
let files;

beforeAll(async () => {
  container = await readyContainer({
    env: { WEB_FILE_MANAGER: 1, WEB_FILE_MANAGER_ALLOWED_PATHS: "/config,/small", UMASK: "002" },
    // Far less than the large file, so a transfer that does not stream is killed.
    host: { Tmpfs: { "/small": "size=2m,mode=1777" }, Memory: 300 * MEGABYTE, MemorySwap: 300 * MEGABYTE },
  });
  files = await openFileManager(container);
});

async function folder(name) {
  await files.ask("makeFolder", `/config/${name}`);
  return `/config/${name}`;
}

test("any legal name goes up, is listed, comes down, is renamed and is deleted", async () => {
  const path = await folder("names");
  const names = [
    "<img src=x>.html",
    'a "b" \\ c;\r\nd',
    " 日本語 🎉 ",
    "-rf",
    "%2e%2e",
    "caf\udce9",
    "é".repeat(127),
    "x (deleted)",
  ];
  for (const name of names) expect(await files.upload(`${path}/${name}`, "content")).toHaveProperty("result");
  expect(await files.names(path)).toEqual(names.toSorted());
  expect(await container.sh(`stat -c '%U %a' ${path}/"$(printf 'caf\\351')" ${path}`)).toBe("app 664\napp 775");
  for (const name of names) {
    const response = await files.download(`${path}/${name}`);
    expect(await response.text()).toBe("content");
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "content-disposition": expect.stringMatching(/^attachment; filename/),
      "content-type": "application/octet-stream",
      "content-security-policy": expect.stringContaining("sandbox"),
      "x-content-type-options": "nosniff",
    });
    expect(await files.ask("rename", `${path}/${name}`, { name: `${name}!` })).toHaveProperty("result");
    expect(await files.ask("delete", `${path}/${name}!`)).toHaveProperty("result");
  }
  expect(await container.sh(`ls -A ${path}`)).toBe("");
});

test("nothing is overwritten unasked, and a replaced file keeps its mode", async () => {
  const path = await folder("overwrite");
  await container.sh(`cd ${path}; printf old >file; chmod 700 file; touch other`, asApp);
  expect((await files.upload(`${path}/file`, "new")).code).toBe("EEXIST");
  expect((await files.ask("rename", `${path}/other`, { name: "file" })).code).toBe("EEXIST");
  await files.ask("upload", `${path}/late`, { size: 0 });
  await container.sh(`printf first >${path}/late`, asApp);
  expect((await files.ask("finishUpload")).code).toBe("EEXIST");
  expect(await container.sh(`cat ${path}/file ${path}/late`)).toBe("oldfirst");

  await files.upload(`${path}/file`, "new", { overwrite: true });
  expect(await container.sh(`cd ${path}; cat file; stat -c ' %a' file; ls -A`)).toBe("new 700\nfile\nlate\nother");
});

test("downloads take ranges, until the file changes", async () => {
  await files.upload("/config/digits", "0123456789");
  const get = async (headers) => {
    const response = await files.download("/config/digits", { headers });
    return [response.status, response.headers.get("content-range"), await response.text()];
  };
  const { headers } = await files.download("/config/digits", { method: "HEAD" });
  expect(headers.get("content-length")).toBe("10");
  const resumed = { range: "bytes=7-", "if-range": headers.get("etag") };
  expect(await get(resumed)).toEqual([206, "bytes 7-9/10", "789"]);
  expect(await get({ range: "bytes=-2" })).toEqual([206, "bytes 8-9/10", "89"]);
  expect(await get({ range: "bytes=10-" })).toEqual([416, "bytes */10", ""]);
  await files.upload("/config/digits", "abcdefghij", { overwrite: true });
  expect(await get(resumed)).toEqual([200, null, "abcdefghij"]);
  expect((await fetch(`${container.url}download/unknown`)).status).toBe(404);
});

test("a folder comes as a zip that unzip reads, with a list of what it lacks", async () => {
  const path = await folder("tree");
  await container.sh(
    `cd ${path}; mkdir -p empty a/b; head -c 300000 /dev/urandom >a/b/größe; : >nothing; chmod 755 nothing
     ln -s .. a/loop; mkfifo pipe; touch closed; chmod 0 closed`,
    asApp,
  );
  await files.upload("/config/tree.zip", await (await files.download(path)).arrayBuffer());
  await container.sh(
    `cd /tmp; LC_ALL=C.UTF-8 unzip /config/tree.zip; diff -r -x loop -x pipe -x closed tree ${path} && test -x tree/nothing`,
  );
  expect(await container.sh("cut -d: -f1 '/tmp/NOT INCLUDED.txt' | sort")).toBe("tree/a/loop\ntree/closed\ntree/pipe");
});

test("a full disk leaves no part and spares the old file", async () => {
  await files.upload("/small/file", "old");
  expect((await files.upload("/small/file", randomBytes(3 * MEGABYTE), { overwrite: true })).error).toMatch(
    /disk is full/,
  );

  await files.ask("upload", "/small/file", { size: 2 * PIECE, overwrite: true });
  await files.send(randomBytes(PIECE));
  await container.exec("cat /dev/zero >/small/filler");
  expect((await files.send(randomBytes(PIECE))).code).toBe("ENOSPC");
  expect(await container.sh("cat /small/file; echo; ls -A /small")).toBe("old\nfile\nfiller");
});

test("nonsense gets an answer, and the connection goes on", async () => {
  for (const message of ["{", "null", '{"type":"constructor"}', Buffer.of(1), '{"type":"upload","size":-1}']) {
    expect((await files.send(message)).code).toBe("EPROTO");
  }
  await files.ask("upload", "/config/short", { size: 2 });
  expect((await files.ask("finishUpload")).code).toBe("EPROTO");
  await files.ask("upload", "/config/short", { size: 2 });
  expect((await files.send(Buffer.from("abc"))).code).toBe("EPROTO");
  expect((await files.ask("download", "/config/short")).code).toBe("ENOENT");
});

test("a file of twice the container's memory goes up and comes down whole", async () => {
  const pieces = 1200;
  const piece = randomBytes(PIECE);
  const [sent, received] = [createHash("sha1"), createHash("sha1")];
  await files.ask("upload", "/config/large", { size: pieces * PIECE });
  for (let at = 0; at < pieces + 8; at++) {
    if (at >= 8) expect((await files.reply()).error).toBeUndefined();
    if (at >= pieces) continue;
    piece.writeUInt32LE(at);
    sent.update(piece);
    files.socket.send(Buffer.from(piece));
  }
  expect(await files.ask("finishUpload")).toHaveProperty("result");
  for await (const bytes of (await files.download("/config/large")).body) received.update(bytes);
  expect(received.digest("hex")).toBe(sent.digest("hex"));
  await files.ask("delete", "/config/large");
}, 240_000);

test("downloads that are broken off leave no file open, and a range may lie past 4 GB", async () => {
  const sparse = `${await folder("sparse")}/file`;
  await container.sh(`truncate -s 5000000000 ${sparse}; printf end >>${sparse}`, asApp);
  expect(await (await files.download(sparse, { headers: { range: "bytes=5000000000-" } })).text()).toBe("end");
  for (const path of [sparse, "/config/sparse"]) {
    const reader = (await files.download(path)).body.getReader();
    for (let count = 0; count < 2 * MEGABYTE; ) count += (await reader.read()).value.length;
    await reader.cancel();
    await (await files.download(path, { method: "HEAD" })).text();
  }
  await container.until("! ls -l /proc/$(pgrep -x web)/fd | grep /config/sparse", asApp);
});

test.each([
  ["is cancelled", (own) => own.ask("cancelUpload")],
  ["loses its connection", (own) => own.socket.terminate()],
  ["sees the server killed", () => container.sh("kill -KILL $(pgrep -x web)")],
  ["sees the container stopped", () => container.stop().then(async () => (await container.start()).ready())],
])("an upload that %s leaves no part and spares the old file", async (_, interrupt) => {
  await container.sh("mkdir -p /config/broken; printf old >/config/broken/file", asApp);
  const own = await vi.waitFor(() => openFileManager(container), { timeout: 30_000 });
  await own.ask("upload", "/config/broken/file", { size: 2 * PIECE, overwrite: true });
  await own.send(randomBytes(PIECE));
  expect(await container.sh("ls -A /config/broken")).toContain(".part");
  expect(await own.names("/config/broken")).toEqual(["file"]);
  await interrupt(own);
  await container.until('[ "$(ls -A /config/broken)" = file ]');
  expect(await container.sh("cat /config/broken/file")).toBe("old");
});
