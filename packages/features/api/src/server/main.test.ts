import { Desktop } from "@baseimage-gui/session/desktop";
import fastify from "fastify";
import { expect, onTestFinished, test, vi } from "vitest";
import { routes, start } from "./main.ts";

const desktop = new Desktop({ size: { width: 1, height: 1 } });

async function askForWindows(session) {
  desktop.session = session && { screenSize: async () => ({}), ...session };
  const app = fastify();
  onTestFinished(() => app.close());
  app.addHook("onRequest", async (request) => void Object.assign(request, { visitor: { address: "192.0.2.1" } }));
  app.setErrorHandler((_error, _request, reply) => reply.code(500).send({ message: "Hidden." }));
  const response = await app
    .register((scope) => routes(scope, { settings: {} }, start({ desktop, uses: {} })))
    .inject("/api/windows");
  return [response.statusCode, response.json().message];
}

test("a caller is told that the X server is down", async () => {
  expect(await askForWindows(undefined)).toEqual([503, expect.stringContaining("The X server is down.")]);
});

test("any other failure is left to the server's handler", async () => {
  expect(await askForWindows({ windows: () => Promise.reject(new Error("Internal.")) })).toEqual([500, "Hidden."]);
});

test("a server that dies during a call is named as the cause", async () => {
  const windows = async () => {
    desktop.session = undefined;
    throw new Error("Gone.");
  };
  expect(await askForWindows({ windows })).toEqual([503, expect.stringContaining("The X server is down.")]);
});

test("a server that stops during a call ends it after its silence", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  let goOn;
  const stopped = new Promise((resolve) => {
    goOn = resolve;
  });
  const windows = () => {
    desktop.session.screenSize = () => stopped.then(void queueMicrotask(() => vi.advanceTimersByTime(10_000)));
    return stopped;
  };
  expect(await askForWindows({ windows })).toEqual([504, expect.stringContaining("not answered for 10 seconds")]);
  goOn();
});
