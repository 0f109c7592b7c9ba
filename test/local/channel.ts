// Speaking to the server as our page does, but with messages that the page would not send.
import { packMessage } from "../../packages/common/protocol/src/channel.ts";
import { makeShareLink } from "../access/clients.ts";
import { reaches, visit } from "../page/pages.ts";

/** A connected page, with `send` for messages, and `received` for the types of the server's. */
export async function connectWithChannel(url, options = {}) {
  const received = [];
  const prepare = async (page) => {
    await options.prepare?.(page);
    page.on("websocket", (socket) =>
      socket.on("framereceived", ({ payload }) => {
        const type = /^\xc8.{7}\{"type":"(\w+)"/s.exec(payload.toString("latin1"))?.[1];
        if (type) received.push(type);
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

export const shareLink = async ({ url }, cookie, access) => url + (await makeShareLink(url, cookie, access));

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
