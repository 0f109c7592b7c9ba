import { once } from "node:events";
import { connect, createServer } from "node:net";
import { atEnd } from "../support/leftovers.ts";

const QUEUE_MS = 50;

/** A TCP proxy on loopback with a round trip, and a rate in bits a second. `bytes` counts what reaches the client. */
export async function slowLink(port, { roundTrip = 0, rate = Number.POSITIVE_INFINITY } = {}) {
  const link = { bytes: 0 };
  const later = (ms, action) => (ms < 1 ? action() : setTimeout(action, ms));
  function carry(from, to, isDownstream) {
    // A new connection costs a round trip of its own.
    let free = performance.now() + (isDownstream ? 0 : roundTrip);
    let sent = Promise.resolve();
    const inTurn = (action) => {
      const due = free + roundTrip / 2;
      sent = sent.then(() => new Promise((resolve) => later(due - performance.now(), () => resolve(action()))));
    };
    from.on("data", (bytes) => {
      free = Math.max(free, performance.now()) + (8000 * bytes.length) / rate;
      if (isDownstream) link.bytes += bytes.length;
      inTurn(() => to.write(bytes));
      const backlog = free - performance.now() - QUEUE_MS - roundTrip;
      if (backlog > 0) setTimeout(() => from.resume(), backlog, from.pause());
    });
    from.on("error", () => {}).on("close", () => inTurn(() => void to.end()));
  }
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: "127.0.0.1", noDelay: true });
    carry(client, upstream, false);
    carry(upstream, client, true);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(() => void server.close());
  return Object.assign(link, { url: `http://127.0.0.1:${server.address().port}/` });
}
