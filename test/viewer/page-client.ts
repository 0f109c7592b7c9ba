// Speaks to the server as our page does, but sends whatever a test likes, and asks for no picture.
import { EventEmitter, once } from "node:events";
import {
  CHANNEL_MESSAGE_TYPE,
  messageLengths,
  NEW_SESSION_PARAMETER,
  PART_BYTES,
  packMessage,
  SESSION_PATH,
  unpackMessage,
} from "@baseimage-gui/protocol";
import { ask, enter, openSocket } from "../access/clients.ts";
import { atEnd } from "../support/leftovers.ts";

const [BELL, CLIPBOARD, FENCE] = [2, 3, 248];

function lengthOf(bytes) {
  if (bytes[0] === BELL) return 1;
  if (bytes.length < 9) return Infinity;
  if (bytes[0] === CLIPBOARD) return 8 + Math.abs(bytes.readInt32BE(4));
  if (bytes[0] === FENCE) return 9 + bytes[8];
  if (bytes[0] !== CHANNEL_MESSAGE_TYPE) throw new Error(`The server sent a message of type ${bytes[0]}.`);
  return messageLengths(bytes).reduce((sum, length) => sum + length, 8);
}

/** `received` has the server's messages, each with its `body`. */
export async function joinAsPage(base, { headers, password, query = "", socketOptions } = {}) {
  const viewer = await openSocket(base, `/websockify?paced=1${query}`, headers, socketOptions);
  const { socket, wire } = viewer;
  atEnd(() => socket.terminate());
  // A wire holds less than the server may send behind its description of the screen.
  let unread = wire.takeRest() ?? Buffer.alloc(0);
  const events = new EventEmitter().setMaxListeners(0);
  socket.off("message", wire.receive).on("message", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    events.emit("bytes");
  });
  const over = viewer.closed.then((code) => Promise.reject(new Error(`The socket was closed with ${code}.`)));
  over.catch(() => {});
  const next = (name) => Promise.race([once(events, name), over]);
  const take = (length) => {
    const bytes = unread.subarray(0, length);
    unread = unread.subarray(length);
    return bytes;
  };
  const read = async (length) => {
    while (unread.length < length) await next("bytes");
    return take(length);
  };
  const outcome = await enter({ read, write: wire.write }, password);
  if (outcome !== "in") throw new Error(outcome);

  const received = [];
  const page = { ...viewer, received, answersFences: true };
  const readMessages = () => {
    while (page.answersFences && lengthOf(unread) <= unread.length) {
      const bytes = Buffer.from(take(lengthOf(unread)));
      if (bytes[0] === FENCE && bytes[4] >= 0x80) socket.send(bytes.fill(0, 4, 5));
      if (bytes[0] !== CHANNEL_MESSAGE_TYPE) continue;
      const [message, body] = unpackMessage(bytes);
      events.emit("message", received.push({ ...message, body }));
    }
  };
  events.on("bytes", readMessages).emit("bytes");

  let lastId = 0;
  return Object.assign(page, {
    async waitFor(isWanted) {
      while (!received.some(isWanted)) await next("message");
      return received.find(isWanted);
    },
    /** Resolves with the reply's result, its `error` and its `bytes`. */
    async ask(message, body = Buffer.alloc(0)) {
      const requestId = ++lastId;
      let rest = body;
      for (; rest.length > PART_BYTES; rest = rest.subarray(PART_BYTES))
        socket.send(packMessage({ type: message.type, isPart: true }, rest.subarray(0, PART_BYTES)));
      socket.send(packMessage({ ...message, requestId }, rest));
      const { result, error } = await page.waitFor((each) => each.requestId === requestId && !each.isPart);
      const parts = received.filter((each) => each.requestId === requestId).map((each) => each.body);
      return { ...result, error, bytes: Buffer.concat(parts) };
    },
  });
}

/** Gives the VNC password as the page does. Resolves with the page, and the `headers` of a browser that is remembered. */
export async function passPassword(base, password) {
  const page = await joinAsPage(base, { password, query: `&${NEW_SESSION_PARAMETER}=1` });
  const { token } = await page.waitFor(({ type }) => type === "sessionOffer");
  const headers = { "content-type": "application/json" };
  const { setCookies } = await ask(base, `/${SESSION_PATH}`, {
    method: "POST",
    headers,
    body: JSON.stringify({ token }),
  });
  return Object.assign(page, { headers: { cookie: setCookies[0].split(";")[0] } });
}
