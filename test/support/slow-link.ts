import { once } from "node:events";
import { connect, createServer } from "node:net";
import { atEnd } from "./leftovers.ts";

const QUEUE_MS = 50;

/**
 * A TCP proxy on loopback with a round trip, and a rate in bits a second that can be changed. `bytes` counts what
 * goes to the client. Nothing passes between `stall()` and `resume()`.
 */
export async function slowLink(port, { roundTrip = 0, rate = Number.POSITIVE_INFINITY } = {}) {
  let flowing = Promise.resolve();
  const link = { bytes: 0, rate };
  link.stall = () => {
    flowing = new Promise((resume) => Object.assign(link, { resume }));
  };
  const later = (ms, action) => (ms < 1 ? action() : setTimeout(action, ms));
  // All connections share the link, in each direction.
  const free = { down: 0, up: 0 };
  function carry(from, to, way) {
    // A new connection costs a round trip of its own.
    const opened = performance.now() + (way === "up" ? roundTrip : 0);
    let sent = Promise.resolve();
    const inTurn = (action) => {
      const due = Math.max(free[way], opened) + roundTrip / 2;
      sent = sent
        .then(() => flowing)
        .then(() => new Promise((resolve) => later(due - performance.now(), () => resolve(action()))));
    };
    from.on("data", (bytes) => {
      free[way] = Math.max(free[way], performance.now()) + (8000 * bytes.length) / link.rate;
      if (way === "down") link.bytes += bytes.length;
      inTurn(() => to.write(bytes));
      const backlog = free[way] - performance.now() - QUEUE_MS - roundTrip;
      if (backlog > 0) setTimeout(() => from.resume(), backlog, from.pause());
    });
    from.on("error", () => {}).on("close", () => inTurn(() => void to.end()));
  }
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: "127.0.0.1", noDelay: true });
    carry(client, upstream, "up");
    carry(upstream, client, "down");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  atEnd(() => void server.close());
  return Object.assign(link, { url: `http://127.0.0.1:${server.address().port}/` });
}
