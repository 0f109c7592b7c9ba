import { once } from "node:events";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { Line } from "./line.ts";

test("nothing is sent to an address that has changed hands since it was looked up", async () => {
  const heir = createServer().listen(0, "127.0.0.1");
  await once(heir, "listening");
  const address = { host: "127.0.0.1", port: heir.address().port };
  const states = [{ name: "running", address, run: "first" }, { name: "stopped" }];
  const heard = once(heir, "connection").then(([socket]) => text(socket));
  expect(await new Line("key", async () => states.shift()).askUnwatched()).toBeUndefined();
  expect(await heard).toBe("");
  heir.close();
});
