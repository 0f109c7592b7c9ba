import { beforeAll, expect, test } from "vitest";
import { ask } from "../access/clients.ts";
import { openFileManager } from "../features/sockets.ts";
import { readyContainer } from "../support/container.ts";
import { API, callApi, watchProcesses } from "../viewer/support.ts";

const MIB = 1024 * 1024;
/** Links, since a file system may have too few inodes. */
const FILL = `import os, sys
os.chdir("/config/many")
for number in range(int(sys.argv[1]), int(sys.argv[2])):
  if number % 1000 == 0: first = "%07d" % number; open(first, "w").close()
  else: os.link(first, "%07d" % number)`;
let [container, expectSurvivors] = [];
const fill = (from, to) => container.sh(["python3", "-c", FILL, `${from}`, `${to}`], { user: "app" });

beforeAll(async () => {
  const host = { Memory: 400 * MIB, MemorySwap: 400 * MIB };
  container = await readyContainer({
    app: "mkdir /config/many; exec xterm",
    env: { ...API, WEB_FILE_MANAGER: 1 },
    host,
  });
  await container.until("xdotool getactivewindow");
  expectSurvivors = await watchProcesses(container);
});

test("in 400 MB, 499,000 files are listed, and a million are refused", { timeout: 600_000 }, async () => {
  await fill(0, 499_000);
  const manager = await openFileManager(container);
  const [{ text }, listed] = await Promise.all([
    callApi(container, "files?path=/config/many&offset=100000"),
    manager.names("/config/many"),
  ]);
  const { total, entries } = JSON.parse(text);
  expect([total, entries[0].name, entries.length, listed.length]).toEqual([499_000, "0100000", 500, 499_000]);
  const { address } = (await manager.ask("download", "/config/many")).result;
  await expect(ask(container.url, `/${address}`)).rejects.toThrow();
  await container.waitForLog("zip has too many files");

  await fill(499_000, 1_000_000);
  expect(await callApi(container, "files?path=/config/many")).toMatchObject({
    status: 409,
    text: expect.stringContaining("over 500,000 entries"),
  });
  await expectSurvivors();
  // The peak includes Node's own file, which the kernel can drop and which containers share.
  const ownPeak = "/VmHWM/ { peak = $2 } /RssFile/ { print (peak - $2) / 1024 }";
  const peakMb = await container.sh(`awk '${ownPeak}' /proc/$(pgrep -x web)/status`);
  expect(Number(peakMb), "half of the memory is left to the application").toBeLessThan(200);
});
