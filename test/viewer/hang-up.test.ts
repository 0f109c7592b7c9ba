// Each protocol that the web server speaks is cut off after every byte.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { connect as connectTls } from "node:tls";
import { NEW_SESSION_PARAMETER } from "@baseimage-gui/protocol";
import { keyEvent, setEncodings } from "@baseimage-gui/rfb/client-messages";
import { describe, test } from "vitest";
import { ask, dial, enter, openSocket, wireOf } from "../access/clients.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import { joinAsPage, passPassword } from "./page-client.ts";
import { API, callApi, callMcp, toolCall } from "./support.ts";

const PASSWORD = "sesame";
const AT_ONCE = 4;

/** Runs a client through a proxy that passes on so many of its bytes. Resolves with how many there were. */
async function cutAfter(length, port, client, isReset) {
  let passed = 0;
  const sockets = [];
  const hangUp = () => {
    const [near, far] = sockets.splice(0);
    near?.destroy();
    if (isReset && far?.readyState === "open") far.write("", () => far.destroyed || far.resetAndDestroy());
    else far?.end(() => far.destroy());
  };
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = connect({ port, host: "127.0.0.1", noDelay: true });
    for (const socket of [near, far]) sockets.push(socket.on("error", () => {}).on("close", hangUp));
    far.pipe(near);
    near.on("data", (bytes) => {
      far.write(bytes.subarray(0, length - passed));
      passed += bytes.length;
      if (passed >= length) hangUp();
    });
    if (length === 0) hangUp();
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const outcome = client(proxy.address().port);
  await (length === Infinity ? outcome : outcome.catch(() => {}));
  hangUp();
  proxy.close();
  return passed;
}

async function cutEverywhere(port, client) {
  const lengths = Array(1 + (await cutAfter(Infinity, port, client))).keys();
  const work = async () => {
    for (const length of lengths) await cutAfter(length, port, client, length % 2 === 1);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
}

async function useVnc(wire) {
  if ((await enter(wire, PASSWORD)) !== "in") throw new Error("Not let in.");
  wire.write(Buffer.concat([setEncodings([-312]), keyEvent(0xffe1, true), Buffer.from("\x06\0\0\0\0\0\0\x03cut")]));
  await wire.read(1);
}

/** VeNCrypt with a certificate, and the password inside. */
async function useVencrypt(port) {
  const plain = dial(port);
  plain.write(await plain.read(12));
  for (const [length, hex] of [
    [2, "13"],
    [2, "0002"],
    [10, "00000105"],
  ]) {
    await plain.read(length);
    plain.write(Buffer.from(hex, "hex"));
  }
  await plain.read(1);
  const wire = wireOf(connectTls({ socket: plain.socket.off("data", plain.receive), rejectUnauthorized: false }));
  await wire.read(16);
  wire.write(Buffer.alloc(15));
}

const at = (port, scheme = "http") => ({ url: `${scheme}://127.0.0.1:${port}/` });

async function usePage({ url }) {
  const page = await joinAsPage(url, { password: PASSWORD, query: `&${NEW_SESSION_PARAMETER}=1` });
  await page.ask({ type: "writeClipboard", contentType: "text/plain" }, Buffer.from("cut"));
}

const useSocket = (path, headers, message) => async (port) => {
  const { socket, closed } = await openSocket(at(port).url, path, headers);
  socket.send(message);
  socket.close();
  await closed;
};

const CUT_UNIX_SOCKETS = `import socket
ipp = b"\\2\\0\\0\\2\\0\\0\\0\\1\\1\\x47\\0\\x12attributes-charset\\0\\5utf-8\\3%PDF-cut"
job = b"POST / HTTP/1.1\\r\\nHost: x\\r\\nTransfer-Encoding: chunked\\r\\n\\r\\n%x\\r\\n%s\\r\\n0\\r\\n\\r\\n" % (len(ipp), ipp)
for path, request in ("/tmp/.print.sock", job), ("/tmp/.xdg-open.sock", b"https://example.org/"):
  for length in range(len(request)):
    with socket.socket(socket.AF_UNIX) as s: s.connect(path); s.sendall(request[:length])`;

const FEATURES = {
  ...{ ...API, WEB_FILE_MANAGER: 1, WEB_NOTIFICATION: 1, WEB_TERMINAL: 1, WEB_AUDIO: 1, WEB_PRINT: 1 },
  WEB_TRUSTED_PROXIES: "192.0.2.1",
};
const ROWS = [
  {
    name: "VNC, HTTP, the page's socket, the API and MCP, with an application that sleeps",
    env: { ...FEATURES, APP_IDLE_STOP: 600 },
    vnc: (port) => useVnc(dial(port)),
    web: () => [
      (port) => ask(at(port).url, "/"),
      (port) => usePage(at(port)),
      (port) => callApi(at(port), "clipboard", { text: "cut" }, "PUT"),
      (port) => callMcp(at(port), toolCall("list_windows")),
    ],
  },
  {
    name: "the features' sockets, IPP and xdg-open",
    env: FEATURES,
    inside: CUT_UNIX_SOCKETS,
    web: ({ headers }) =>
      ["ws-filemanager", "ws-notification", "ws-terminal", "ws-links", "websockify-audio"].map((name) =>
        useSocket(`/${name}`, headers, '{"type":"home"}'),
      ),
  },
  {
    name: "VNC in a tunnel, and the page's socket over HTTPS",
    env: { SECURE_CONNECTION: 1 },
    vnc: (port) => useVnc(wireOf(connectTls({ port, host: "127.0.0.1", rejectUnauthorized: false }))),
    web: () => [(port) => usePage(at(port, "https"))],
  },
  {
    name: "VeNCrypt",
    env: { SECURE_CONNECTION: 1, SECURE_CONNECTION_VNC_METHOD: "TLS" },
    vnc: useVencrypt,
    web: () => [],
  },
];

describe.concurrent("a hang-up after any byte harms no one, and leaves nothing behind", () => {
  test.for(ROWS)("in $name", { timeout: 300_000 }, async ({ env, vnc, web, inside }, { expect }) => {
    const container = await readyContainer({
      env: { ...CLOSED, VNC_PASSWORD: PASSWORD, DISPLAY_WIDTH: 320, DISPLAY_HEIGHT: 240, ...env },
    });
    const bystander = await passPassword(
      at(container.port(5800), env.SECURE_CONNECTION ? "https" : "http").url,
      PASSWORD,
    );
    await bystander.ask({ type: "settle" });
    const server = await container.sh("pgrep -x web");
    const countSockets = async () =>
      Number(await container.sh(`ls -l /proc/${server}/fd | grep -c socket:`, { user: "app" }));
    const [sockets, logged] = [await countSockets(), container.log.length];

    if (vnc) await cutEverywhere(container.port(5900), vnc);
    for (const client of web(bystander)) await cutEverywhere(container.port(5800), client);
    if (inside) {
      await container.sh(["python3", "-c", inside]);
      await container.until("! lpstat -h /tmp/.print.sock -o | grep .");
    }

    await expect.poll(countSockets).toBeLessThanOrEqual(sockets);
    if (vnc) await cutAfter(Infinity, container.port(5900), vnc);
    expect([await container.sh("pgrep -x web"), (await bystander.ask({ type: "settle" })).error]).toEqual([
      server,
      undefined,
    ]);
    expect(container.log.slice(logged).match(/.*(WARNING|ERROR|ERR_).*/g)).toBeNull();
    await container.remove();
  });
});
