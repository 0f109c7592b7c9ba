// The quick check of both. Browsers and VNC viewers use them in test/local.
import { expect, test } from "vitest";
import { ask } from "../access/clients.ts";
import { MICROPHONE, RECORD } from "../local/voice.ts";
import { readyContainer } from "../support/container.ts";

const TOKEN = "0123456789abcdef-token";

test("the microphone gives silence while no one speaks, and the clipboard rule binds the API", async () => {
  const env = { ...MICROPHONE, CLIPBOARD_DIRECTION: "in", WEB_API: 1, WEB_API_TOKEN: TOKEN };
  const container = await readyContainer({ env });
  const { bytes } = await container.exec(`timeout 60 ${RECORD} --device=microphone | head -c 9600`, { user: "app" });
  expect(bytes).toEqual(Buffer.alloc(9600));

  const headers = { authorization: `Bearer ${TOKEN}`, "content-type": "text/plain" };
  expect((await ask(container.url, "/api/clipboard", { method: "PUT", headers, body: "in" })).status).toBe(204);
  expect((await ask(container.url, "/api/clipboard", { headers })).status).toBe(403);
});
