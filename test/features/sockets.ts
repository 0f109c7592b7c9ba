import { on, once } from "node:events";
import WebSocket from "ws";
import { atEnd } from "../support/leftovers.ts";

export const PIECE = 512 * 1024;

/** A WebSocket to a container, as a program would open it. `next()` gives its messages in turn. */
export async function openSocket(container, path, options) {
  const socket = new WebSocket(`${container.url.replace("http", "ws")}${path}`, options);
  atEnd(() => socket.terminate());
  const messages = on(socket, "message");
  const closed = new Promise((resolve) => socket.once("close", resolve));
  await once(socket, "open");
  return Object.assign(socket, { closed, next: async () => (await messages.next()).value[0] });
}

export async function openFileManager(container, options) {
  const socket = await openSocket(container, "ws-filemanager", options);
  const reply = async () => {
    const entries = [];
    for (;;) {
      const message = JSON.parse(await socket.next());
      if (!message.entries) return { ...message, entries };
      entries.push(...message.entries);
    }
  };
  const send = (message) => {
    socket.send(message);
    return reply();
  };
  const ask = (type, path, more) => send(JSON.stringify({ type, path, ...more }));
  return {
    socket,
    reply,
    send,
    ask,
    names: async (path) => (await ask("list", path)).entries.map(({ name }) => name).sort(),
    /** Resolves with the reply that ended it. */
    async upload(path, content, more) {
      const bytes = Buffer.from(content);
      let answer = await ask("upload", path, { size: bytes.length, ...more });
      for (let at = 0; at < bytes.length && !answer.error; at += PIECE)
        answer = await send(bytes.subarray(at, at + PIECE));
      return answer.error ? answer : ask("finishUpload");
    },
    async download(path, init) {
      const { result, error } = await ask("download", path);
      if (error) throw new Error(error);
      return fetch(container.url + result.address, init);
    },
  };
}
