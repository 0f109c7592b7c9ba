import { Transform } from "node:stream";
import { noteGarbage } from "@baseimage-gui/memory";
import { beginWatching, holdFor, NOTHING_DONE, Quota, whenOver } from "@baseimage-gui/web";
import type { FastifyInstance, FastifyReply } from "fastify";
import { badInput, failure } from "./answers.ts";
import { MOST_VALUES, valueCounter } from "./json-values.ts";

const CALLS_AT_ONCE = 64;
const CALLS_PER_CLIENT = 32;
const LARGE_BODY_BYTES = 1024 * 1024;
/** Of a body, while it is parsed and used. So the large ones take turns. */
const COPIES = 7;

/** Limits the calls, and what they make us hold. Returns what counts one more call, or throws. */
export function limitCalls(app: FastifyInstance): (reply: FastifyReply) => void {
  const calls = new Quota(CALLS_AT_ONCE, CALLS_PER_CLIENT);
  const countCall = (reply: FastifyReply): void => {
    const release = calls.take(reply.request.visitor.address);
    if (!release)
      throw failure(429, {
        what: `${CALLS_PER_CLIENT} of your calls are under way, or ${CALLS_AT_ONCE} in all.`,
        consequence: NOTHING_DONE,
        fix: "Wait for them.",
      });
    whenOver(reply, release);
  };
  app.addHook("onRequest", async (_, reply) => {
    countCall(reply);
    reply.header("cache-control", "no-store");
    whenOver(reply, beginWatching());
  });

  let lastLargeCall = Promise.resolve();
  const waitForTurn = (reply: FastifyReply, size: () => number): Promise<void> => {
    const [turn, over] = [lastLargeCall, new Promise<void>((resolve) => whenOver(reply, resolve))];
    lastLargeCall = Promise.all([turn, over]).then(() => noteGarbage(COPIES * size()));
    return turn;
  };

  app.addHook("preParsing", (request, reply, payload, proceed) => {
    const { hold, close } = holdFor(request.visitor, () => request.socket.destroy());
    request.hold = hold;
    whenOver(reply, close);
    const isJson = request.routeOptions.url === "/mcp" || /json/i.test(request.headers["content-type"] ?? "");
    const countValues = valueCounter();
    let received = 0;
    let isExcessive = false;
    let turn: Promise<void> | undefined;
    const meter = new Transform({
      async transform(bytes: Buffer, _, done) {
        isExcessive ||= isJson && countValues(bytes) > MOST_VALUES;
        if (isExcessive) return done();
        received += bytes.length;
        if (received > LARGE_BODY_BYTES) turn ??= waitForTurn(reply, () => received);
        await turn;
        hold("body", received);
        done(null, bytes);
      },
      // A client that is cut off while it sends would not see the answer.
      flush: (done) =>
        done(isExcessive ? badInput(`The request has over ${MOST_VALUES} JSON values.`, "Send fewer.", 413) : null),
    });
    // Where no parser reads the body, no one else listens.
    proceed(null, payload.pipe(meter.on("error", () => {})));
  });
  return countCall;
}
