import { Readable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { whenOver } from "@baseimage-gui/web";
import type { FastifyInstance, RouteOptions } from "fastify";
import { type AnyAction, type Automation, perform, schemaOf } from "./actions/action.ts";
import { CALLER_LEFT } from "./answers.ts";

const PIECE_BYTES = 64 * 1024;

/** In JSON, a control character takes six bytes. */
function* asJson(text: Buffer): Iterable<string> {
  const decoder = new StringDecoder();
  const escaped = (piece: string): string => JSON.stringify(piece).slice(1, -1);
  yield '{"text":"';
  for (let at = 0; at < text.length; at += PIECE_BYTES)
    yield escaped(decoder.write(text.subarray(at, at + PIECE_BYTES)));
  yield `${escaped(decoder.end())}"}`;
}

export function routeOf(action: AnyAction, automation: Automation): RouteOptions {
  const { title: summary, description, properties } = action;
  const { response, ...route } = action.route;
  const part = route.method === "GET" ? "querystring" : "body";
  return {
    ...route,
    schema: { summary, description, response, ...(Object.keys(properties).length > 0 && { [part]: schemaOf(action) }) },
    async handler(request, reply) {
      const gone = new AbortController();
      whenOver(reply, () => gone.abort(CALLER_LEFT));
      const args = part === "body" ? request.body : request.query;
      const caller = { request, callerLeft: gone.signal, finishesInput: true };
      const { data, picture, text } = await perform(action, args, automation, caller);
      request.hold("answer", (picture?.png ?? text)?.length ?? 0);
      if (text)
        return reply.type("application/json; charset=utf-8").send(Readable.from(asJson(text), { objectMode: false }));
      if (picture?.view) reply.header("x-view", picture.view);
      if (picture) return reply.type("image/png").send(picture.png);
      return data ?? reply.code(204).send();
    },
  };
}

/** The clipboard's routes are made apart, since they take more than JSON. */
export async function actionRoutes(
  app: FastifyInstance,
  { actions, automation }: { actions: AnyAction[]; automation: Automation },
): Promise<void> {
  for (const action of actions) if (action.route.url !== "/clipboard") app.route(routeOf(action, automation));
}
