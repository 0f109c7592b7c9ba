// Speaking to the server as our page does, but with messages that the page would not send.
import { expect } from "vitest";
import { packMessage } from "../../packages/common/protocol/src/channel.ts";
import { ask } from "../access/clients.ts";
import { reaches, visit } from "../page/pages.ts";

/** A connected page, with `send` for messages, and `received` for those of the server's. */
export async function connectWithChannel(url, options = {}) {
  const received = [];
  const prepare = async (page) => {
    await options.prepare?.(page);
    page.on("websocket", (socket) =>
      socket.on("framereceived", ({ payload }) => {
        const json = /^\xc8\0.{6}(\{"type":.*?\})/s.exec(payload.toString("latin1"))?.[1];
        if (json) received.push(JSON.parse(json));
      }),
    );
    await page.addInitScript(() => {
      const { send } = WebSocket.prototype;
      WebSocket.prototype.send = function (data) {
        if (/websockify\?/.test(this.url)) window.screenSocket = this;
        send.call(this, data);
      };
    });
  };
  const page = await visit(url, { ...options, prepare });
  await reaches(page, "connected");
  const send = (...messages) =>
    page.evaluate(
      (base64) => window.screenSocket.send(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))),
      Buffer.concat(messages.map((message) => packMessage(message))).toString("base64"),
    );
  return { page, send, received };
}

/** The address of a new share link. `cookie` is its maker's. */
export async function shareLink(container, cookie, access) {
  const { status, text } = await ask(container.url, "/sharing/links", {
    method: "POST",
    headers: { cookie, "content-type": "application/json" },
    body: JSON.stringify({ access, seconds: 600 }),
  });
  expect(status).toBeLessThan(300);
  return container.url + JSON.parse(text).path;
}

/** Options for a page that has logged in. */
export const withCookie = (container, cookie) => ({
  prepare: (page) =>
    page
      .context()
      .addCookies(
        cookie.split("; ").map((pair) => ({ name: pair.split("=")[0], value: pair.split("=")[1], url: container.url })),
      ),
});

/** Any user, no capability, and nothing to write to but these. */
export const LOCKED_DOWN = {
  user: "4321:4321",
  host: {
    ReadonlyRootfs: true,
    CapDrop: ["ALL"],
    SecurityOpt: ["no-new-privileges"],
    Tmpfs: { "/tmp": "noexec", "/config": "uid=4321,gid=4321" },
  },
};
