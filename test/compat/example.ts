import { once } from "node:events";
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { buildFolder } from "@baseimage-gui/builder";
import { images, newSession, repository } from "../support/images.ts";

export async function buildExample(name) {
  const tag = `${repository}:${name}`;
  const folder = fileURLToPath(new URL(`../../images/examples/${name}`, import.meta.url));
  await buildFolder(newSession(), folder, { tag, args: { BASE: images.headless } });
  return tag;
}

/** What the container's memcached says of itself; empty while it is down. */
export async function memcachedStats(container) {
  const socket = connect(container.port(11211), "127.0.0.1");
  await once(socket, "connect");
  socket.write("stats\r\nquit\r\n");
  const text = (await socket.toArray().catch(() => [])).join("");
  return Object.fromEntries([...text.matchAll(/STAT (\S+) (\S+)/g)].map((match) => match.slice(1)));
}
